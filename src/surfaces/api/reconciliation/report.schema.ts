import type { Report, Summary } from '../../../intake/reconciliation/report.interface.js';
import {
  described,
  FLAG,
  INTEGER,
  listOf,
  MESSAGE,
  nullable,
  objectOf,
  type Schema,
  TEXT,
  TIME,
} from '../openapi/schema.js';

function findings(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  const always = { ...required, name: nullable(TEXT), advice: described(TEXT, 'What to do') };
  return listOf({
    ...objectOf({ ...always, ...optional, codedAdvice: MESSAGE }),
    required: Object.keys(always),
  });
}

const [id, username, code, fields] = [TEXT, TEXT, TEXT, listOf(TEXT)];
const renamedTo = described(TEXT, 'The likely new username or code. Such a user is not disabled');
const applied = described(FLAG, 'Whether this run disabled the user');
const spared = described(
  FLAG,
  'The user is newer than the file, so is neither disabled nor counted as open',
);

const REPORT_FIELDS: Record<keyof Report, Schema> = {
  at: TIME,
  source: { ...TEXT, enum: ['api', 'file'] },
  applied: described(INTEGER, 'How many users it disabled'),
  open: described(INTEGER, 'How many findings are left'),
  refused: nullable(TEXT, 'Why it did not apply'),
  users: objectOf({
    leftover: findings({ id, username }, { applied, renamedTo, spared }),
    missing: findings({ username }),
    differing: findings({ id, username, fields, keepsAccess: FLAG }, { applied, renamedTo }),
  }),
  organizations: objectOf({
    leftover: findings({ id, code }, { renamedTo }),
    missing: findings({ code }),
    differing: findings({ id, code, fields }),
  }),
  orphans: findings({ id, username }),
};

export const SUMMARY_FIELDS: Record<keyof Summary, Schema> = {
  at: nullable(TIME, 'Of the last report'),
  open: REPORT_FIELDS.open,
  equalAt: nullable(TIME, 'When a comparison last left nothing open'),
  error: nullable(TEXT, 'Why the last run could not compare, or refused to apply'),
  codedError: nullable(MESSAGE),
  failedAt: nullable(TIME),
};

export const REPORT = objectOf(REPORT_FIELDS, 'Report');

export const LAST_REPORT = {
  ...objectOf({ ...REPORT_FIELDS, ...SUMMARY_FIELDS }, 'LastReport'),
  required: Object.keys(SUMMARY_FIELDS),
};
