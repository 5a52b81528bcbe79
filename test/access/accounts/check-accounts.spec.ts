import { checkAccounts } from '../../../src/testing/index.js';
import { fakeSystem } from './support.js';

it.each([false, true])(
  'passes a sound system, and leaves nothing open (deletes: %s)',
  async (deletes) => {
    const { accounts, rows, calls } = fakeSystem({ deletes });
    await checkAccounts(accounts, { user: { username: 'probe' } });
    const again = deletes ? [] : ['close'];
    expect(calls).toEqual(
      ['put', 'put', 'close', ...again, 'put', 'close'].map((name) => `${name} probe`),
    );
    expect(rows.filter(({ active }) => active)).toEqual([]);
  },
);

const refuse = () => Promise.reject(new Error('refused'));

it.each([
  ['list leaves the account out', () => ({ list: () => [] })],
  ['list failed: list must return an array', () => ({ list: () => ({}) })],
  ['find({ id }) does not find what put, to create, returned', () => ({ find: () => null })],
  ['find({ username }) misses', ({ find }) => ({ find: (query) => query.id && find(query) })],
  [
    'put, to update, failed: refused',
    ({ put }) => ({ put: (user, old) => (old ? refuse() : put(user)) }),
  ],
  [
    'put, to reopen, left the account closed',
    ({ put }) => ({ put: (user, old) => old ?? put(user) }),
  ],
  ['close failed: close returned, but find shows', () => ({ close() {} })],
  [
    'close, of a closed account, failed',
    ({ close }) => ({ close: (one) => (one.active ? close(one) : refuse()) }),
  ],
  ['needs accounts.close to be a function', () => ({ close: undefined })],
])('says that %s', async (message, faulty) => {
  const { accounts } = fakeSystem();
  await expect(checkAccounts({ ...accounts, ...faulty(accounts) })).rejects.toThrow(message);
});
