import { Injectable } from '@nestjs/common';
import { keyOf } from '../../access/deliveries/queue/order.js';
import { applyLimitOf } from '../../access/leavers/apply-limit.js';
import { LeaverReader } from '../../access/leavers/leaver.reader.js';
import { codedMessageOf, StateError } from '../../platform/common/errors.js';
import { inWords, type Message } from '../../platform/common/messages/message.js';
import { CREDENTIALS } from '../../platform/config/reconciliation.settings.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { MAX_LIMIT, pagesOf } from '../../platform/database/page.js';
import { chunksOf } from '../../platform/database/transaction.js';
import { OneAccessError } from '../../protocol/oneaccess.error.js';
import { DirectoryService } from '../../records/directory/directory.service.js';
import type { Organization } from '../../records/directory/records.js';
import { usersDisabledByUs } from '../../records/directory/stored-records.js';
import { JournalReader } from '../../records/journal/journal.reader.js';
import { RefusalStore } from '../../records/refusals/refusal.store.js';
import { EventRecorder } from '../recording/event.recorder.js';
import { advise } from './advice.js';
import { ApiSource } from './api.source.js';
import { type Clues, compare } from './compare.js';
import { assertAgeKnown, spareNewcomers } from './file-age.js';
import { leaversIn } from './leavers-in.js';
import { type Listing, ListingError, type ListingSource } from './listing.interface.js';
import { ManagementClient } from './management.client.js';
import type { Findings, LeftoverUser, ReconciliationReport } from './report.interface.js';
import { mapLists, ReportStore } from './report.store.js';

/** Few enough that a callback never waits long behind them. */
const DISABLED_AT_ONCE = 50;

export type OnListProgress = ConstructorParameters<typeof ApiSource>[1];

export interface ReconcileOptions {
  apply?: boolean;
  force?: boolean;
  /** With `apply`: the ids of the only users whom it may disable. */
  users?: string[];
  signal?: AbortSignal;
}

/** Compares the directory with a listing, and on request disables the users who have left. */
@Injectable()
export class Reconciler {
  constructor(
    private readonly database: Database,
    private readonly refusals: RefusalStore,
    private readonly directory: DirectoryService,
    private readonly journal: JournalReader,
    private readonly leavers: LeaverReader,
    private readonly recorder: EventRecorder,
    private readonly reports: ReportStore,
    private readonly settings: Settings,
  ) {}

  apiSource(signal?: AbortSignal, onProgress?: OnListProgress): ListingSource {
    const { api } = this.settings.reconciliation;
    if (!api) throw new StateError({ code: 'apiNotSetUp', settings: CREDENTIALS.join(', ') });
    return new ApiSource(new ManagementClient(api, signal), onProgress);
  }

  /** Stores its report, or why it has none. */
  async run(source: ListingSource, options: ReconcileOptions = {}): Promise<ReconciliationReport> {
    try {
      return await this.reconcile(source, options);
    } catch (error) {
      if (!options.signal?.aborted)
        await this.reports.saveFailure(codedMessageOf(error)).catch(() => undefined);
      throw error;
    }
  }

  private async reconcile(
    source: ListingSource,
    options: ReconcileOptions,
  ): Promise<ReconciliationReport> {
    const { savedAt } = source;
    if (savedAt) await assertAgeKnown(savedAt, this.database.reader);
    const since = await this.journal.position();
    const listing = await source.read();
    const organizations: Organization[] = [];
    for await (const page of pagesOf(
      (query) => this.directory.listOrganizations(query),
      MAX_LIMIT,
    )) {
      organizations.push(...page);
    }
    assertNotEmpty(listing, organizations);
    const users = pagesOf((query) => this.directory.listUsers(query), 250);
    const compared = await compare(listing, organizations, users, await this.clues());
    let findings = await this.withoutChangedSince(compared.findings, since);
    // Comparing has emptied the first listing.
    if (savedAt) await spareNewcomers(findings, await source.read(), savedAt, this.journal);

    const named = options.users && new Set(options.users);
    const leavers = leaversIn(findings).filter(({ id }) => named?.has(id) ?? true);
    let refused: Message | null = null;
    if (options.apply && leavers.length > 0) {
      // Pages shift while people come and go, so one reading can miss someone who is there.
      const second = await source.read();
      assertNotEmpty(second, organizations);
      const agreed = leavers.filter(
        ({ username }) => !second.users.has(username) || second.users.get(username)?.disabled,
      );
      refused =
        (options.force ? null : tooMany(agreed.length, compared.active)) ??
        (await this.disable(agreed, since, options));
      // Another run may have disabled some of them meanwhile.
      findings = await this.withoutChangedSince(findings, since);
    }
    const applied = leavers.filter((user) => user.applied).length;
    const report = {
      at: new Date().toISOString(),
      source: source.kind,
      applied,
      open: countOpen(findings),
      closingsToCome: await this.leavers.countOpenRevocations(),
      applyLimit: applyLimitOf(compared.active),
      refused: refused && inWords(refused),
      ...findings,
    };
    // Nothing is known of the spared, so an old file must not vouch for a later restore.
    const isAnyoneSpared = findings.users.leftover.some(({ spared }) => spared);
    await this.reports.save(report, refused, isAnyoneSpared ? savedAt : undefined);
    return report;
  }

  private async clues(): Promise<Clues> {
    const refusedUsernames = new Map<string, string>();
    const open = pagesOf((query) => this.refusals.list({ ...query, resolved: false }), MAX_LIMIT);
    for await (const newestFirst of open) {
      for (const { code, subjectId: id, username } of newestFirst) {
        // A 404 is about a deleted user, who has no claim to a username.
        if (id && username && code !== '404' && !refusedUsernames.has(id))
          refusedUsernames.set(id, username);
      }
    }
    return { refusedUsernames, disabledByUs: await usersDisabledByUs(this.database.reader) };
  }

  /**
   * Leaves out each record that has had an event meanwhile: it is newer here than in the listing.
   * Those whom this run has disabled stay.
   */
  private async withoutChangedSince(findings: Findings, since: number): Promise<Findings> {
    const touched = new Set<unknown>();
    for await (const events of pagesOf(
      (query) => this.journal.browse({ ...query, after: since }),
      250,
    )) {
      for (const { subjectId, previous } of events) {
        touched.add(`id ${subjectId ?? ''}`).add(keyOf(previous));
      }
    }
    return mapLists(findings, (list) =>
      list.filter((one) => one.applied || !touched.has(one.id ? `id ${one.id}` : keyOf(one))),
    );
  }

  /** Returns why some were not disabled, if a before-commit handler refused. */
  private async disable(
    users: LeftoverUser[],
    since: number,
    { force, signal }: ReconcileOptions,
  ): Promise<Message | null> {
    let refused = 0;
    const disable = async (user: LeftoverUser): Promise<void> => {
      const reason = 'keepsAccess' in user ? 'listed-as-disabled' : 'leftover';
      try {
        if (await this.recorder.disable(user.id, reason, since, force))
          Object.assign(user, { applied: true, ...advise({ code: 'applied' }) });
      } catch (error) {
        if (!(error instanceof OneAccessError)) throw error;
        const cause = `${error.message}. ${error.hint ?? ''}`;
        Object.assign(user, advise({ code: 'notApplied', cause }));
        refused += 1;
      }
    };
    for (const chunk of chunksOf(users, DISABLED_AT_ONCE)) {
      signal?.throwIfAborted();
      await Promise.all(chunk.map(disable));
    }
    return refused > 0 ? { code: 'updatesRefused', count: refused } : null;
  }
}

function assertNotEmpty({ users, organizations }: Listing, stored: readonly Organization[]): void {
  const lacksOrganizations = organizations?.size === 0 && stored.some(({ code }) => code !== null);
  if (users.size > 0 && !lacksOrganizations) return;
  throw new ListingError({
    code: 'listEmpty',
    list: users.size === 0 ? 'accounts' : 'organizations',
  });
}

function tooMany(count: number, active: number): Message | null {
  return count > applyLimitOf(active) ? { code: 'tooManyToDisable', count, active } : null;
}

function countOpen({ users, organizations }: Findings): number {
  const open = [
    users.leftover.filter(({ applied, spared }) => !applied && !spared),
    users.differing.filter(({ applied, fields }) => !applied || fields.length > 1),
    users.missing,
    ...Object.values<unknown[]>(organizations),
  ];
  return open.reduce((sum, list) => sum + list.length, 0);
}
