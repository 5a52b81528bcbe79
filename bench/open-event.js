import { decrypt, encrypt, verify } from 'oneaccess-receiver/protocol';

const { ONEACCESS_TOKEN, ONEACCESS_SIGNATURE_KEY, ONEACCESS_ENCRYPTION_KEY } = process.env;
const cipher = { algorithm: 'GCM', key: ONEACCESS_ENCRYPTION_KEY };

// The protocol work of the reference servers, so that they differ from ours only in the rest.

export function openEvent(authorization, envelope) {
  const isAuthentic =
    authorization === `Bearer ${ONEACCESS_TOKEN}` && verify(envelope, ONEACCESS_SIGNATURE_KEY);
  if (!isAuthentic) throw new Error('Not authentic');
  return JSON.parse(decrypt(envelope.data, cipher));
}

export function replyWith(id) {
  return { code: '200', message: 'success', data: encrypt(JSON.stringify({ id }), cipher) };
}

export function announce(server) {
  console.log(`http://127.0.0.1:${server.address().port}`);
  process.on('SIGTERM', () => process.exit(0));
}
