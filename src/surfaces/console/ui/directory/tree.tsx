import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Organization, User } from '../../../../records/directory/records.js';
import { Disclosure } from '../components/disclosure.js';
import { Empty } from '../components/empty.js';
import { Paged } from '../components/paged.js';
import { rich, t } from '../language/language.js';
import { linkTo } from '../route.js';
import { useList } from '../use-list.js';
import { Group } from './group.js';
import { RecordLink } from './record-link.js';

/** By id, the branches that the operator has opened or closed. It outlasts a search. */
const toggled = new Map<string, boolean>();

export function Tree(): VNode {
  const roots = useList<Organization>('organizations', { root: true }, 'relaxed');
  const strayBranches = useList<Organization>('organizations', { orphaned: true }, 'relaxed');
  const strayUsers = useList<User>('users', { orphaned: true }, 'relaxed');
  if (roots.isEmpty && strayBranches.isEmpty && strayUsers.isEmpty) {
    return (
      <Empty title={t('The directory is empty')}>
        {rich('The {link} has the steps to connect OneAccess.', {
          link: <a href={linkTo('overview')}>{t('overview')}</a>,
        })}
      </Empty>
    );
  }
  return (
    <>
      <Paged list={roots}>
        {(root) => <Branch organization={root} startsOpen={roots.data?.items.length === 1} />}
      </Paged>
      <Group title={t('Under no known parent')} list={strayBranches}>
        {(organization) => <Branch organization={organization} />}
      </Group>
      <Group title={t('In no known organization')} list={strayUsers}>
        {(user) => <RecordLink kind="user" record={user} />}
      </Group>
    </>
  );
}

function Branch(props: { organization: Organization; startsOpen?: boolean }): VNode {
  const { organization, startsOpen = false } = props;
  const [isOpen, setOpen] = useState(toggled.get(organization.id) ?? startsOpen);
  const toggle = (opens: boolean): void => {
    toggled.set(organization.id, opens);
    setOpen(opens);
  };
  return (
    <>
      <div class="branch">
        <Disclosure
          label={t('Contents of {name}', { name: organization.name })}
          isOpen={isOpen}
          onToggle={toggle}
        />
        <RecordLink kind="organization" record={organization} />
      </div>
      {isOpen && <Contents id={organization.id} />}
    </>
  );
}

function Contents({ id }: { id: string }): VNode {
  const branches = useList<Organization>('organizations', { parentId: id }, 'relaxed');
  const members = useList<User>('users', { organizationId: id }, 'relaxed');
  return (
    <div class="contents">
      <Paged list={branches}>{(organization) => <Branch organization={organization} />}</Paged>
      <Paged list={members}>{(user) => <RecordLink kind="user" record={user} />}</Paged>
      {branches.isEmpty && members.isEmpty && <p class="placeholder muted">{t('No members')}</p>}
    </div>
  );
}
