import type { JsonObject } from '../../platform/common/json.js';
import type { Envelope } from '../../protocol/envelope.js';
import type { OneAccessError } from '../../protocol/oneaccess.error.js';

/** An authenticated, decrypted request. */
export interface IncomingMessage {
  envelope: Envelope;
  /** The event type, trimmed. */
  type: string;
  /** The message's text. */
  text: string;
}

/** A message that has been validated. Only `withSecrets` holds secret fields. */
export interface Payload<Named extends object = object> {
  /** The fields that the payload class names. */
  fields: Named;
  /** All others. */
  attributes: JsonObject;
  /** The message without its secret fields, at any depth. */
  open: JsonObject;
  withSecrets: JsonObject;
  /** Takes the values of the secret fields out of a text. */
  redact: (text: string) => string;
  /** Why the message is invalid. All that is left of it is then its wish to disable a record. */
  fault?: OneAccessError;
}

export interface IncomingEvent<Named extends object = object> extends IncomingMessage {
  payload: Payload<Named>;
}

export interface Outcome {
  /** The reply's message, if it has one. */
  reply: string | null;
  subjectId: string | null;
  isDuplicate: boolean;
}
