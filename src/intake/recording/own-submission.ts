import type { JsonObject } from '../../platform/common/json.js';
import type { Command } from '../../records/directory/changes/command.interface.js';
import type { DirectoryRecord } from '../../records/directory/records.js';
import type { Submission } from './event.batch.js';

/** An event that we make ourselves, shaped as OneAccess would have sent it. */
export function ownSubmission<R extends DirectoryRecord>(
  source: Submission['source'],
  command: Command<R>,
): Submission {
  const { action, kind, fields, attributes } = command;
  const message = Object.fromEntries([
    ...Object.entries(attributes),
    ...Object.entries(fields as JsonObject),
  ]);
  const now = new Date().toISOString();
  return {
    type: `${action}_${kind.noun}`.toUpperCase(),
    source,
    sentAt: now,
    receivedAt: now,
    payload: { fields, attributes, open: message, withSecrets: message, redact: String },
    command: command as unknown as Command,
    beforeCommit: [],
  };
}
