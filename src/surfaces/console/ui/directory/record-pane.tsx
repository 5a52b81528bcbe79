import { Fragment, type VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { nameOf, nameWithKey } from '../../../../records/directory/names.js';
import type { DirectoryRecord } from '../../../../records/directory/records.js';
import type { JournalEvent } from '../../../../records/journal/event.js';
import { Card } from '../components/card.js';
import { Empty } from '../components/empty.js';
import { Loaded } from '../components/loaded.js';
import { Paged } from '../components/paged.js';
import { Time } from '../components/time.js';
import { EventEntry } from '../events/event-entry.js';
import { rich, t } from '../language/language.js';
import { AbsentUser } from '../person/absent-user.js';
import { eraseQuestion } from '../person/erase-question.js';
import { UserAccess, UserRevocations } from '../person/user-access.js';
import { linkTo } from '../route.js';
import { UserTrail } from '../trail/user-trail.js';
import { type Action, useAction } from '../use-action.js';
import { useList } from '../use-list.js';
import { useResource } from '../use-resource.js';
import { DepartmentPath } from './department-path.js';
import { FieldValue } from './field-value.js';
import { Members } from './members.js';
import { fieldsOf, type Kind, pathOf } from './records.js';

export function RecordPane({ kind, id }: { kind: Kind; id: string }): VNode {
  const record = useResource<DirectoryRecord>(pathOf(kind, id));
  const history = useList<JournalEvent>('events', { subjectId: id, order: 'desc', limit: 20 });
  const { ask, outcome } = useAction();
  const back = useRef<HTMLAnchorElement>(null);
  // The link shows only on a narrow screen, where this pane takes the place of the focused tree.
  useEffect(() => back.current?.focus(), []);

  return (
    <div class="stack">
      <a ref={back} class="back" href={linkTo('directory')}>
        {t('← All users and organizations')}
      </a>
      {outcome}
      {kind === 'user' && <UserRevocations userId={id} />}
      {record.error?.status === 404 ? (
        kind === 'user' ? (
          <AbsentUser id={id} ask={ask} />
        ) : (
          <div class="card absent">
            <Empty title={t('This organization is not in the directory')}>
              {rich('{id} has been deleted, or has not arrived.', { id: <code>{id}</code> })}
            </Empty>
          </div>
        )
      ) : (
        <Loaded resource={record}>
          {(data) => <Fields kind={kind} record={data} ask={ask} />}
        </Loaded>
      )}
      {kind === 'organization' && <Members organizationId={id} />}
      {kind === 'user' && <UserAccess userId={id} />}
      {kind === 'user' && <UserTrail userId={id} />}
      <Card title={t('History')} note={t('Newest first')}>
        <Paged list={history} empty={<Empty title={t('The journal holds no events for it')} />}>
          {(event) => <EventEntry event={event} />}
        </Paged>
      </Card>
    </div>
  );
}

function Fields(props: { kind: Kind; record: DirectoryRecord; ask: Action['ask'] }): VNode {
  const { kind, record, ask } = props;
  const { organizationId, parentId } = record as Partial<
    Record<'organizationId' | 'parentId', string | null>
  >;
  const department = organizationId ?? parentId;
  return (
    <Card title={nameOf(record)} note={kind === 'user' ? t('User') : t('Organization')}>
      <dl class="fields">
        {[...fieldsOf(record)].map(([name, field]) => (
          <Fragment key={name}>
            <dt>{field.label}</dt>
            <dd>
              <FieldValue field={field} />
            </dd>
          </Fragment>
        ))}
        {department && <DepartmentPath key={department} id={department} />}
        <dt>{t('Id')}</dt>
        <dd>
          <code>{record.id}</code>
        </dd>
        <dt>{t('Created')}</dt>
        <dd>
          <Time at={record.createdAt} />
        </dd>
        <dt>{t('Updated')}</dt>
        <dd>
          <Time at={record.updatedAt} />
        </dd>
      </dl>
      {/* OneAccess never deletes the record that a rehire or a lost callback has left behind. */}
      {kind === 'user' && record.disabled && (
        <div class="entry controls">
          <button onClick={() => ask(eraseQuestion(record.id, nameWithKey(record)))}>
            {t('Erase…')}
          </button>
        </div>
      )}
    </Card>
  );
}
