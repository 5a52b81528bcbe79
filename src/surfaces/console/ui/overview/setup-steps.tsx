import type { VNode } from 'preact';
import type { Overview } from '../../../api/overview/overview.interface.js';
import { ROOT_URL } from '../api.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';
import { rich, t } from '../language/language.js';

/** As OneAccess spells them. */
const ALGORITHM_NAMES = { GCM: 'AES/GCM/NoPadding', ECB: 'AES/ECB/PKCS5Padding', NULL: 'NULL' };

export function SetupSteps({ overview }: { overview: Overview }): VNode {
  const { callbackPaths, protections, lastUrlCheckAt } = overview;
  const isEncrypted = protections.encryption !== 'NULL';
  return (
    <Card title={t('Connect OneAccess')} note={t('Nothing has been synchronized yet')}>
      <ol class="steps">
        <li>
          <strong>
            {t('In OneAccess, open your application’s event callback settings and enter:')}
          </strong>
          <dl class="fields inset">
            <dt>{t('Callback URL')}</dt>
            <dd>
              <code>{new URL(`.${callbackPaths[0] ?? ''}`, ROOT_URL).href}</code>
            </dd>
            <Secret label={t('Security token')} name="ONEACCESS_TOKEN" />
            <Secret
              label={t('Signature key')}
              name={protections.signature && 'ONEACCESS_SIGNATURE_KEY'}
            />
            <Secret label={t('Encryption key')} name={isEncrypted && 'ONEACCESS_ENCRYPTION_KEY'} />
            <dt>{t('Algorithm')}</dt>
            <dd>{ALGORITHM_NAMES[protections.encryption]}</dd>
          </dl>
          <p class="muted">
            {t('If OneAccess reaches the receiver by another address than you do, enter that one.')}
          </p>
        </li>
        <li>
          <strong>{t('Save, and OneAccess checks the URL.')}</strong>{' '}
          {lastUrlCheckAt ? (
            <Badge tone="good">{t('Passed')}</Badge>
          ) : (
            <Badge tone="plain">{t('Waiting')}</Badge>
          )}
          <p class="muted">{t('If the check is refused, its cause and fix appear below.')}</p>
        </li>
        <li>
          <strong>
            {t('Authorize organizations and users for the application, and synchronize.')}
          </strong>
          <p class="muted">{t('They appear here as they arrive.')}</p>
        </li>
      </ol>
    </Card>
  );
}

function Secret({ label, name }: { label: string; name: string | false }): VNode {
  return (
    <>
      <dt>{label}</dt>
      <dd>
        {name ? rich('The value of {name}', { name: <code>{name}</code> }) : t('Leave it empty')}
      </dd>
    </>
  );
}
