export { decrypt, encrypt, type Algorithm, type Cipher } from './ciphers.js';
export type { Envelope, Reply } from './envelope.js';
export {
  OneAccessSender,
  type OneAccessSenderOptions,
  type OpenedReply,
} from './oneaccess.sender.js';
export { sign, verify } from './signature.js';
