import type { VNode } from 'preact';
import type { Me } from '../../../api/operators/me.controller.js';
import { Badge } from '../components/badge.js';
import { formatCount } from '../format.js';
import { LanguageSwitch } from '../language/language-switch.js';
import { t } from '../language/language.js';
import { linkTo, VIEWS, type View } from '../route.js';
import { signOut } from '../session.js';
import { Brand } from './brand.js';

interface Props {
  view: View;
  /** How many deliveries have failed. */
  failed: number;
  me: Me | undefined;
}

/** The views, and who is signed in. On a narrow screen it lies above the view. */
export function Sidebar({ view, failed, me }: Props): VNode {
  return (
    <header class="sidebar">
      <Brand />
      <nav aria-label={t('Views')}>
        {(Object.keys(VIEWS) as View[]).map((name) => (
          <a key={name} href={linkTo(name)} aria-current={name === view && 'page'}>
            {t(VIEWS[name])}
            {name === 'deliveries' && failed > 0 && (
              <Badge tone="bad">
                {formatCount(failed)}
                <span class="unseen"> {t('Failed')}</span>
              </Badge>
            )}
          </a>
        ))}
      </nav>
      <div class="account">
        {me && (
          <p>
            <span class="unseen">{t('Signed in as')} </span>
            <bdi class="name clipped" title={me.name}>
              {me.name}
            </bdi>{' '}
            <Badge tone="plain">{t(me.role === 'operator' ? 'Operator' : 'Viewer')}</Badge>
          </p>
        )}
        <LanguageSwitch />
        <button class="quiet" onClick={() => signOut()}>
          {t('Sign out')}
        </button>
      </div>
    </header>
  );
}
