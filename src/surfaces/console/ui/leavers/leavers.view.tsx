import type { VNode } from 'preact';
import type { Delivery } from '../../../../access/deliveries/control/delivery.reader.js';
import type { Leaver } from '../../../../access/leavers/leaver.reader.js';
import { AddressField } from '../components/address-field.js';
import { Card } from '../components/card.js';
import { Empty } from '../components/empty.js';
import { Filter } from '../components/filter.js';
import { Paged } from '../components/paged.js';
import { Scope } from '../components/scope.js';
import { ViewHeader } from '../components/view-header.js';
import { FailingHandlers } from '../deliveries/retry.js';
import { useHandlers } from '../handlers/use-handlers.js';
import { t } from '../language/language.js';
import { PeriodFields, periodIn } from '../period.js';
import { useAction } from '../use-action.js';
import { useDownload } from '../use-download.js';
import { useList } from '../use-list.js';
import { LedgerEntry } from './ledger-entry.js';

export function LeaversView({ parameters }: { parameters: URLSearchParams }): VNode {
  const userId = parameters.get('user') ?? undefined;
  const q = parameters.get('username') ?? undefined;
  const show = parameters.get('show') ?? undefined;
  const filter = { ...periodIn(parameters), userId, q, skipped: show === 'skipped' || undefined };
  const open = useList<Leaver>('leavers', { open: true, ...filter, limit: 20 });
  const ended = useList<Leaver>('leavers', { open: false, ...filter }, 'relaxed');
  // With the empty id, a page without leavers asks for nobody's deliveries, and not for everybody's.
  const waiting = ['', ...(open.data?.items.map((leaver) => leaver.userId) ?? [])];
  const deliveries = useList<Delivery>('deliveries', { userId: waiting, limit: 250 });
  const handlers = useHandlers();
  const { act, outcome } = useAction();
  const entryOf = (leaver: Leaver): VNode => (
    <LedgerEntry leaver={leaver} deliveries={deliveries.data?.items ?? []} act={act} />
  );
  const download = useDownload('leavers', filter);
  return (
    <>
      <ViewHeader
        title={t('Leavers')}
        summary={t('Who lost access, and what each handler did about it.')}
      >
        <PeriodFields />
        <AddressField name="username" type="search" label={t('Part of a username')} />
        <Filter name="show" value={show} all={t('Everyone')} labels={{ skipped: 'Skipped' }} />
        {download.button}
      </ViewHeader>
      {download.failure}
      {userId && <Scope name="user" value={userId} />}
      {outcome}
      <FailingHandlers handlers={handlers} act={act} />
      {(q ?? show ?? filter.since ?? filter.until) && open.isEmpty && ended.isEmpty ? (
        <div class="card">
          <Empty title={t('No leaver matches')} />
        </div>
      ) : (
        <>
          <Card title={t('Still open')} note={t('A handler has yet to close their access')}>
            <Paged list={open} empty={<Empty title={t('No revocation is open')} />}>
              {entryOf}
            </Paged>
          </Card>
          <Card title={t('Ended')} note={t('Newest first')}>
            <Paged list={ended} empty={<Empty title={t('No revocation has ended')} />}>
              {entryOf}
            </Paged>
          </Card>
        </>
      )}
    </>
  );
}
