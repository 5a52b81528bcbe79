import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Leaver, Revocation } from '../../../leavers/leaver.reader.js';
import { type ApiError, download, withQuery } from '../api.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';
import { Empty } from '../components/empty.js';
import { Notice } from '../components/notice.js';
import { Paged } from '../components/paged.js';
import { Scope } from '../components/scope.js';
import { StatusBadge } from '../components/status-badge.js';
import { Time } from '../components/time.js';
import { ViewHeader } from '../components/view-header.js';
import { SOURCE_LABELS } from '../events/event-title.js';
import { formatTime } from '../format.js';
import { rich, t } from '../language/language.js';
import { linkTo, linkWith } from '../route.js';
import { useList } from '../use-list.js';
import { LeaverEntry } from './leaver-entry.js';

export function LeaversView({ parameters }: { parameters: URLSearchParams }): VNode {
  const userId = parameters.get('user') ?? undefined;
  const q = parameters.get('username') ?? undefined;
  const open = useList<Leaver>('leavers', { open: true, userId, q, limit: 20 });
  const ended = useList<Leaver>('leavers', { open: false, userId, q }, 'relaxed');
  const search = useRef<HTMLInputElement>(null);
  // Not as `value`, which would undo the typing whenever a list is read again.
  useEffect(() => {
    if (search.current) search.current.value = q ?? '';
  }, [q]);
  const [failure, setFailure] = useState<ApiError>();
  const save = (): void => {
    const path = withQuery('leavers/export', { userId, q, format: 'xlsx' });
    download(path, 'leavers.xlsx').then(() => setFailure(undefined), setFailure);
  };
  return (
    <>
      <ViewHeader
        title={t('Leavers')}
        summary={t('Who lost access, and what each handler did about it.')}
      >
        <input
          ref={search}
          type="search"
          aria-label={t('Part of a username')}
          placeholder={t('Part of a username')}
          onChange={({ currentTarget }) =>
            location.assign(linkWith('username', currentTarget.value.trim()))
          }
        />
        <button onClick={save}>{t('Download')}</button>
      </ViewHeader>
      {failure && <Notice tone="bad">{failure.message}</Notice>}
      {userId && <Scope name="user" value={userId} />}
      {q && open.isEmpty && ended.isEmpty ? (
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

function entryOf(leaver: Leaver): VNode {
  return (
    <LeaverEntry leaver={leaver} note={t(SOURCE_LABELS[leaver.source])}>
      {(leaver.returnedAt ?? leaver.usernameTaken) && (
        <div class="line">
          {leaver.returnedAt && (
            <Badge tone="info">
              {t('Active again on {time}', { time: formatTime(leaver.returnedAt) })}
            </Badge>
          )}
          {leaver.usernameTaken && (
            <Badge tone="info">{t('An active user has this username')}</Badge>
          )}
          <span class="muted">{t('An open account of this name may be in rightful use.')}</span>
        </div>
      )}
      {leaver.revocations.map(lineOf)}
      {leaver.revocations.length === 0 && (
        <p class="muted">{t('No handler was owed this leaver.')}</p>
      )}
    </LeaverEntry>
  );
}

function lineOf({ handler, status, at, account, verifiedAt, closedAgainAt }: Revocation): VNode {
  const isOpen = status === 'pending' || status === 'failed' || status === 'held';
  return (
    <div key={handler} class="line">
      <StatusBadge status={status} />
      {isOpen ? <a href={linkTo('deliveries', { handler, status })}>{handler}</a> : handler}
      {verifiedAt && (
        <span class="muted">
          {rich(
            account
              ? 'The account {account} was read back as closed on {time}.'
              : 'No open account was found on {time}.',
            { account: <bdi class="name">{account}</bdi>, time: formatTime(verifiedAt) },
          )}
        </span>
      )}
      {closedAgainAt && (
        <Badge tone="warn">
          {t('Found open, and closed again on {time}', { time: formatTime(closedAgainAt) })}
        </Badge>
      )}
      {at && <Time at={at} />}
    </div>
  );
}
