// Starts a receiver on a scratch database, and plays OneAccess for a small made-up company.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { OneAccessSender } from 'oneaccess-receiver/protocol';
import { inOneAccess, organizations, users } from './company.js';
import { serveManagementApi } from './management-api.js';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const secret = () => randomBytes(12).toString('base64url');
const keys = { token: secret(), signatureKey: secret(), encryptionKey: secret() };
const adminToken = secret();

// In a folder and an environment of its own, the demo cannot touch a real receiver's data.
const folder = mkdtempSync(join(tmpdir(), 'oneaccess-demo-'));
const service = spawn(process.execPath, [beside('../../dist/src/main.js'), 'serve'], {
  cwd: folder,
  stdio: ['ignore', 'pipe', 'inherit'],
  env: {
    ONEACCESS_TOKEN: keys.token,
    ONEACCESS_SIGNATURE_KEY: keys.signatureKey,
    ONEACCESS_ENCRYPTION_KEY: keys.encryptionKey,
    ONEACCESS_HANDLERS: beside('handlers.js'),
    ONEACCESS_RETRY_SCHEDULE: '100ms',
    ONEACCESS_API_URL: await serveManagementApi(inOneAccess),
    ONEACCESS_CLIENT_ID: 'demo',
    ONEACCESS_CLIENT_SECRET: secret(),
    ONEACCESS_APPLICATION_ID: 'demo',
    // A run at the start would meet an empty directory. The visitor asks for the comparison.
    ONEACCESS_RECONCILE_EVERY: 'off',
    ADMIN_TOKEN: adminToken,
    HOST: '127.0.0.1',
    PORT: process.env.PORT ?? '0',
  },
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => service.kill());
service.on('exit', (status) => {
  rmSync(folder, { recursive: true, force: true });
  process.exit(status ?? 1);
});

const origin = await new Promise((resolve) => {
  createInterface({ input: service.stdout }).on('line', (line) => {
    const { msg, url } = JSON.parse(line);
    if (msg === 'Listening') resolve(url);
  });
});
const url = `${origin}/callback`;

async function send(type, message, sender = new OneAccessSender({ url, ...keys })) {
  const reply = await sender.send(type, message);
  const subject = message.username ?? message.name ?? message.id ?? '';
  console.log(`${reply.code} ${reply.message.padEnd(20)} ${type.padEnd(20)} ${subject}`);
  return reply.id;
}

async function api(path, method = 'GET') {
  const headers = { authorization: `Bearer ${adminToken}` };
  return (await fetch(`${origin}/api/v1/${path}`, { method, headers })).json();
}

const ids = {};
await send('CHECK_URL', secret());
for (const [code, name, parent] of organizations) {
  ids[code] = await send('CREATE_ORGANIZATION', { code, name, parentId: ids[parent] });
}
for (const [username, name, code, more] of users) {
  const email = `${username}@example.com`;
  const user = { username, name, email, organizationId: ids[code], password: secret(), ...more };
  ids[username] = await send('CREATE_USER', user);
}

// Otherwise the leavers below could be gone before the wiki has made their accounts.
while ((await api('deliveries')).items.length > 0) await sleep(100);

// A move, a suspension, a leaver, records that arrive early, and a console set to the wrong cipher.
await send('UPDATE_USER', { id: ids['zhao.min'], organizationId: ids['RD-APP'], title: 'Lead' });
await send('UPDATE_USER', { id: ids['tom.hale'], disabled: true });
await send('DELETE_USER', { id: ids['jonas.berg'] });
await send('CREATE_ORGANIZATION', {
  code: 'OPS-SG',
  name: 'Operations Singapore',
  parentId: 'ops',
});
await send('CREATE_USER', { username: 'mei.tan', name: 'Mei Tan', organizationId: 'legal' });
const wrongCipher = new OneAccessSender({ url, ...keys, algorithm: 'ECB' });
await send('CREATE_USER', { username: 'he.ping' }, wrongCipher);

// Tom Hale never had a badge, so an operator skips that delivery once it has failed.
let failed;
while (!failed) {
  await sleep(100);
  [failed] = (await api('deliveries?handler=revoke-badge&status=failed')).items;
}
await api(`deliveries/${failed.id}/skip`, 'POST');
await api('handlers/wiki/review', 'POST');

console.log(`
The demo is running. Ctrl-C stops it and removes its data.
One leaver's callback was lost. To find them, compare with OneAccess in the console, or POST
/api/v1/reconciliation. The wiki has an account that is nobody's, and an administrator who should
not be one: see its review, under Handlers.

  Console      ${origin}/console
  API docs     ${origin}/docs
  Admin token  ${adminToken}

  curl -H 'Authorization: Bearer ${adminToken}' ${origin}/api/v1/users
`);
