import { prefetchedLinks, storedLinks } from '../../../src/access/accounts/links/links.js';
import { ownersLink } from '../../../src/access/accounts/ownership.js';

describe('an account whose create is noted between two reads', () => {
  const account = { id: 1, username: 'li', active: true };

  const people: any = { withIds: (ids) => ids.map((id) => ({ user: { id, username: 'li' } })) };
  const ownerBy = (links) => ownersLink(account, { links, people, system: undefined as any });

  /** A database whose only link is a claim for the first read, and has the account's id from then on. */
  function changingLinks(): any {
    let link: object = { userId: 'new', claimedName: 'li' };
    function findBy(_, { handler, ...where }) {
      const found = Object.keys(where).every((key) => key in link) ? [link] : [];
      link = { userId: 'new', accountId: '1' };
      return Promise.resolve(found);
    }
    return { manager: { findBy } };
  }

  it('has its owner for a delivery', async () => {
    const links = storedLinks(changingLinks(), 'crm');
    expect(await ownerBy(links)).toMatchObject({ userId: 'new' });
  });

  it('has its owner for the review', async () => {
    const expected = { accountId: ['1'], claimedName: ['li'] };
    const links = await prefetchedLinks(changingLinks(), 'crm', expected);
    expect(await ownerBy(links)).toMatchObject({ userId: 'new' });
  });
});
