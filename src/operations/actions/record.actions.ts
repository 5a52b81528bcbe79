import { IsIn, IsString } from 'class-validator';
import type { ListingSource } from '../../intake/reconciliation/listing.interface.js';
import type { OnListProgress } from '../../intake/reconciliation/reconciler.js';
import type { ImportRow } from '../../intake/recording/import.checker.js';
import type { Importer } from '../../intake/recording/importer.js';
import { excerpt } from '../../platform/common/text.js';
import { USERS } from '../../records/directory/record.kinds.js';
import { storedRows } from '../../records/directory/stored-records.js';
import { saveRestore } from '../../records/journal/unfinished-restore.js';
import { defineAction } from './action.js';
import { FlagParameter, Needs, NumberOf, TextsParameter } from './input/parameter.decorators.js';

export class DismissInput {
  @NumberOf('refusal')
  id!: number;

  @FlagParameter('Also the earlier ones that a grouped list counts with it')
  alike?: boolean;
}

class EraseInput {
  @IsString()
  id!: string;
}

export class ReconcileInput {
  @FlagParameter('Disable the users that OneAccess no longer has, or has disabled')
  apply?: boolean;

  @Needs('apply')
  @FlagParameter('Even for more than 5 users and 10% of the active ones')
  force?: boolean;

  /** With `apply`: disable only the users with these ids. */
  @Needs('apply')
  @TextsParameter('Disable only the users with these ids')
  users?: string[];
}

class ImportInput {
  @IsIn(['users', 'organizations'])
  records!: string;
}

/** Where a command has the list from, if not from the management API, and how it shows the reading. */
interface ListingOptions {
  source?: ListingSource;
  onProgress?: OnListProgress;
}

interface CheckedRows {
  rows: readonly ImportRow[];
  onProgress: Parameters<Importer['store']>[1];
}

export const DISMISS_REFUSAL = defineAction({
  name: 'refusal.dismiss',
  input: DismissInput,
  subjects: ({ id, alike }) => [{ details: { refusal: id, alike } }],
  run: ({ id, alike }, { refusals }) => refusals.dismiss(id, alike),
});

export const ERASE_USER = defineAction({
  name: 'user.erase',
  input: EraseInput,
  async subjects({ id }, { database }) {
    const [user] = await storedRows(database.reader, USERS, [excerpt(id)]);
    return [{ userId: user?.id }];
  },
  run: ({ id }, { eraser }) => eraser.erase(id),
  ending: ({ events, refusals }) => ({ details: { events, refusals } }),
  afterwards: ({ database }) => database.scrub(),
});

export const RECONCILE = defineAction({
  name: 'reconcile',
  input: ReconcileInput,
  subjects: ({ apply, force }) => [{ details: { apply, force } }],
  run: (
    { apply, force, users },
    { reconciler, comparisons },
    { source, onProgress }: ListingOptions = {},
  ) =>
    source
      ? reconciler.run(source, { apply, force })
      : comparisons.runNow({ apply, force, users }, onProgress),
  ending: ({ applied, open, refused }) => ({
    outcome: refused && applied === 0 ? 'refused' : 'done',
    details: { applied, open },
  }),
});

export const IMPORT_RECORDS = defineAction({
  name: 'import',
  input: ImportInput,
  subjects: ({ records }) => [{ details: { records } }],
  run: (_, { importer }, { rows, onProgress }: CheckedRows) => importer.store(rows, onProgress),
  ending: ({ imported }) => ({ details: { imported } }),
});

export const END_RESTORE = defineAction({
  name: 'restore.done',
  input: Object,
  run: (_, { database }) => database.write((transaction) => saveRestore(transaction, null)),
});
