import type { VNode } from 'preact';
import { rich, t } from '../language/language.js';
import { linkWith } from '../route.js';

/** Says that a link has narrowed the view by a route parameter, and offers the whole of it. */
export function Scope({ name, value }: { name: 'handler' | 'user'; value: string }): VNode {
  return (
    <p>
      {rich(`Only for the ${name} {value}.`, { value: <code>{value}</code> })}{' '}
      <a href={linkWith(name, '')}>{t('Show all')}</a>
    </p>
  );
}
