import type { AlertFailure } from '../../../operations/concerns/alerts/chat.robot.js';
import {
  type Concern,
  CONCERN_KINDS,
  MAX_COUNT,
  RESTORE_STEPS,
} from '../../../operations/concerns/concern.js';
import {
  described,
  FLAG,
  INTEGER,
  listOf,
  MESSAGE,
  nullable,
  objectOf,
  TEXT,
  TIME,
} from '../openapi/schema.js';
import { SUMMARY_FIELDS } from '../reconciliation/report.schema.js';
import type { Overview, Protections } from './overview.interface.js';

const CONCERN = objectOf<Concern>(
  {
    kind: { ...TEXT, enum: CONCERN_KINDS },
    severity: { ...TEXT, enum: ['critical', 'warning'] },
    message: described(TEXT, 'What is wrong'),
    advice: described(TEXT, 'What to do'),
    since: nullable(TIME),
    handler: nullable(TEXT),
    count: nullable(INTEGER, `Counting may stop once it is above ${MAX_COUNT}`),
    page: nullable(TEXT, "The console's view that shows more"),
    command: nullable(TEXT, 'A command that helps'),
    restore: nullable(
      objectOf({
        backupAt: nullable(TIME),
        steps: listOf({ ...TEXT, enum: Object.keys(RESTORE_STEPS) }),
      }),
      "For the kind restored: the backup's time, and the steps that are left",
    ),
  },
  'Concern',
);

const PROTECTIONS = objectOf<Protections>(
  {
    signature: FLAG,
    encryption: { ...TEXT, enum: ['GCM', 'ECB', 'NULL'] },
    timestampToleranceSeconds: { type: 'number', description: '0 is off' },
    rotating: described(FLAG, 'Whether a _PREVIOUS setting is in force'),
    warnings: described(listOf(TEXT), 'One for each that is off'),
    codedWarnings: listOf(MESSAGE),
  },
  'Protections',
);

export const OVERVIEW = objectOf<Overview>(
  {
    concerns: described(listOf(CONCERN), 'What needs a person, the most urgent first'),
    alertFailure: nullable(
      objectOf<AlertFailure>({ at: TIME, code: TEXT, hint: TEXT, codedHint: nullable(MESSAGE) }),
      'Why the chat robot did not take the last message',
    ),
    users: INTEGER,
    organizations: INTEGER,
    pendingDeliveries: INTEGER,
    failedDeliveries: INTEGER,
    lastEventAt: nullable(TIME, 'Of the last event, even if it has been pruned'),
    lastUrlCheckAt: nullable(TIME),
    callbackPaths: listOf(TEXT),
    protections: PROTECTIONS,
    reconciliation: objectOf({
      ...SUMMARY_FIELDS,
      configured: described(FLAG, 'Whether the management API is set up'),
    }),
  },
  'Overview',
);
