import type { Provider, Type } from '@nestjs/common';
import { ACCOUNT_ENTITIES } from '../../access/accounts/account.providers.js';
import { DELIVERY_ENTITIES } from '../../access/deliveries/delivery.providers.js';
import { LEAVER_ENTITIES } from '../../access/leavers/leaver.providers.js';
import { MODULE_OPTIONS } from '../../platform/config/config.providers.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { assertNoUnfinishedMove } from '../../platform/database/move/unfinished-move.js';
import { DIRECTORY_ENTITIES } from '../../records/directory/directory.providers.js';
import { JOURNAL_ENTITIES } from '../../records/journal/journal.providers.js';
import { REFUSAL_ENTITIES } from '../../records/refusals/refusal.providers.js';
import { EventRecorder } from './event.recorder.js';
import { takeOverFromCopy } from './restore.js';
import { catchUpOnEarlierReleases } from './upgrade.js';

const ENTITIES = [
  ...DIRECTORY_ENTITIES,
  ...JOURNAL_ENTITIES,
  ...REFUSAL_ENTITIES,
  ...LEAVER_ENTITIES,
  ...DELIVERY_ENTITIES,
  ...ACCOUNT_ENTITIES,
];

export const RECORDING_PROVIDERS: Provider[] = [
  {
    provide: Database,
    inject: [Settings, MODULE_OPTIONS],
    useFactory: ({ database }: Settings, { entities = [] }: { entities?: Type[] }) =>
      Database.open(database, [...ENTITIES, ...entities], async (opened) => {
        await assertNoUnfinishedMove(opened.reader);
        await takeOverFromCopy(opened);
        await catchUpOnEarlierReleases(opened);
      }),
  },
  EventRecorder,
];
