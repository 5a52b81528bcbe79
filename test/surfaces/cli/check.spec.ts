import { decrypt, encrypt, verify } from '../../../src/protocol/index.js';
import { SECRETS } from '../../support/client.js';
import { startMock } from '../../support/http.js';
import { startReceiver } from '../../support/receiver.js';
import { warmCli } from '../../support/warm-cli.js';

const cipher = { algorithm: 'GCM', key: SECRETS.encryptionKey } as const;

/** A hand-written receiver with one fault. */
async function faultyReceiver(fault: string) {
  const [records, replies] = [new Set<string>(), new Map<string, object>()];
  let count = 0;
  const answer = (envelope: any, authorization?: string) => {
    if (fault !== 'token' && authorization !== `Bearer ${SECRETS.token}`) return { code: '401' };
    if (fault !== 'signature' && !verify(envelope, SECRETS.signatureKey)) return { code: '401' };
    if (fault !== 'clock' && Date.now() - envelope.timestamp > 300_000) return { code: '401' };
    if (fault !== 'repeat' && replies.has(envelope.nonce)) return replies.get(envelope.nonce)!;
    const text = decrypt(envelope.data, cipher)!;
    if (envelope.eventType === 'CHECK_URL')
      return { code: '200', data: encrypt(fault === 'echo' ? 'other' : text, cipher) };
    if (fault === 'ampersand' && text.includes('&')) return { code: '500', message: 'crashed' };
    const { id = `id${(count += 1)}` } = JSON.parse(text);
    if (envelope.eventType.startsWith('DELETE'))
      return { code: records.delete(id) ? '200' : '404' };
    records.add(id);
    return { code: '200', data: encrypt(JSON.stringify({ id }), cipher) };
  };
  const url = await startMock((body, { headers }, response) => {
    const envelope = JSON.parse(body);
    const reply = answer(envelope, headers.authorization);
    replies.set(envelope.nonce, reply);
    response.end(JSON.stringify(reply));
  });
  return { url, records };
}

it('passes against this receiver, says first what it will write, and leaves no record', async () => {
  const receiver = await startReceiver();
  const { status, stdout } = await warmCli(['check', receiver.url]);
  const [notice, ...lines] = stdout.trim().split('\n');
  expect(notice).toMatch(/writes test records named oneaccess-check-\d+, and removes them/);
  expect([status, lines.map((line) => line.split(' ')[0])]).toEqual([0, Array(14).fill('ok')]);
  expect([await receiver.list('/users'), await receiver.list('/organizations')]).toEqual([[], []]);
});

it.each([
  ['none', []],
  ['echo', ['URL check']],
  ['repeat', ['repeat organization', 'repeat user']],
  ['ampersand', ['& and Chinese in organization name', '& and Chinese in user name']],
  ['token', ['refuse a wrong token']],
  ['signature', ['refuse a wrong signature']],
  ['clock', ['refuse an old timestamp']],
])('reports the right lines for the fault "%s", and still cleans up', async (fault, expected) => {
  const { url, records } = await faultyReceiver(fault);
  const { status, stdout } = await warmCli(['check', url, '--json']);
  const failed = JSON.parse(stdout).steps.filter((step: any) => step.status !== 'ok');
  expect([status, failed.map(({ name }: any) => name)]).toEqual([
    fault === 'none' ? 0 : 1,
    expected,
  ]);
  expect([...records]).toEqual([]);
});

it('fails against a server that does not speak the protocol', async () => {
  const url = await startMock((_, __, response) => response.end('<html>'));
  expect(await warmCli(['check', url])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('FAILED  URL check: The reply is not JSON'),
  });
});
