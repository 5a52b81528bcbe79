import { Ajv } from 'ajv';
import { failed } from '../support/deliveries.js';
import { startReceiver } from '../support/receiver.js';
import { startTenant } from '../support/tenant.js';

it('answers every GET as its OpenAPI document says', async () => {
  const handle = () => Promise.reject(new Error('down'));
  const receiver = await startReceiver({
    handlers: [{ name: 'a', on: 'DELETE_USER', handle }],
    retrySchedule: '1ms',
    ...(await startTenant(['y'], ['HQ'])).options,
  });
  await receiver.accept('UPDATE_ORGANIZATION', { id: 'root', name: 'Root' });
  await receiver.accept('UPDATE_ORGANIZATION', { id: 'x', name: 'X', parentId: 'root' });
  await receiver.accept('UPDATE_USER', { id: 'x', username: 'x', skills: ['Go'] });
  await receiver.accept('UPDATE_USER', { id: 'x', name: 'X' });
  await receiver.accept('DELETE_USER', { id: 'gone' });
  await receiver.send('UPDATE_USER', { id: 'gone' });
  await receiver.senderWith({ token: 'wrong' }).send('CHECK_URL', 'x');
  await failed(receiver);
  await receiver.api('/reconciliation', { method: 'POST' });
  await receiver.api('/handlers/a/backfill', { method: 'POST' });

  const { paths, components }: any = await (await fetch(`${receiver.origin}/docs-json`)).json();
  // Closed, so that a field which the document lacks is a failure too.
  for (const schema of Object.values<any>(components.schemas)) schema.additionalProperties = false;
  const ajv = new Ajv({ keywords: ['components', 'example'], validateFormats: false });
  const gets = Object.entries<any>(paths).filter(([, { get }]) => get);
  expect(gets.length).toBeGreaterThan(8);
  for (const [path, { get }] of gets) {
    const { status, body } = await receiver.api(path.replace('/api/v1', '').replace('{id}', 'x'));
    const { schema } = get.responses[200].content['application/json'];
    const validate = ajv.compile({ ...schema, components });
    validate(body);
    expect([path, status, validate.errors]).toEqual([path, 200, null]);
    expect(body.items).not.toEqual([]);
  }
});
