import type { ComponentChildren, VNode } from 'preact';
import { rich, t } from '../language/language.js';
import { Person } from '../person/person.js';
import { linkTo, linkWith, useRoute } from '../route.js';
import type { ShownEntry } from './details.js';
import { wordingOf } from './wordings.js';

/** Who did what to whom, as a sentence. */
export function Deed({ entry }: { entry: ShownEntry }): VNode {
  const { actor, via, action, details } = entry;
  const theirs =
    useRoute().view === 'trail' ? linkWith('actor', actor) : linkTo('trail', { actor });
  const handler = named(entry.handler);
  const user = entry.userId !== null && <Person id={entry.userId} />;

  let deliveries: ComponentChildren = t(details.delivery ? 'a delivery' : 'deliveries');
  if (entry.handler) deliveries = rich('{deliveries} to {handler}', { deliveries, handler });
  if (user) deliveries = rich('{deliveries} about {user}', { deliveries, user });

  const wording = wordingOf(entry);
  const sentence = rich(wording, {
    actor: (
      <a class="subject" href={theirs}>
        <bdi>{via === 'receiver' ? t('The receiver') : actor}</bdi>
      </a>
    ),
    action: <code>{action}</code>,
    handler,
    user: user || t('an unknown user'),
    group: named(details.group),
    operator: named(details.operator),
    deliveries,
  });
  // Any entry may name a handler or a user, also where its sentence has no place for them.
  const lacks = (name: string): boolean =>
    !wording.includes(`{${name}}`) && !wording.includes('{deliveries}');
  return (
    <>
      {sentence} {user && lacks('user') && rich('It is about {user}.', { user })}{' '}
      {entry.handler && lacks('handler') && rich('The handler is {handler}.', { handler })}
    </>
  );
}

function named(name: string | null | undefined): ComponentChildren {
  return name ? <bdi class="name">{name}</bdi> : t('(not recorded)');
}
