import type { VNode } from 'preact';
import type { Overview } from '../../../api/overview.interface.js';
import { ROOT_URL } from '../api.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';

/** As OneAccess spells them. */
const ALGORITHM_NAMES = { GCM: 'AES/GCM/NoPadding', ECB: 'AES/ECB/PKCS5Padding', NULL: 'NULL' };

export function SetupSteps({ overview }: { overview: Overview }): VNode {
  const { callbackPaths, protections, lastUrlCheckAt } = overview;
  const isEncrypted = protections.encryption !== 'NULL';
  return (
    <Card title="Connect OneAccess" note="Nothing has been synchronized yet">
      <ol class="steps">
        <li>
          <strong>In OneAccess, open your application’s event callback settings and enter:</strong>
          <dl class="fields inset">
            <dt>Callback URL</dt>
            <dd>
              <code>{new URL(`.${callbackPaths[0] ?? ''}`, ROOT_URL).href}</code>
            </dd>
            <Secret label="Security token" name="ONEACCESS_TOKEN" />
            <Secret
              label="Signature key"
              name={protections.signature && 'ONEACCESS_SIGNATURE_KEY'}
            />
            <Secret label="Encryption key" name={isEncrypted && 'ONEACCESS_ENCRYPTION_KEY'} />
            <dt>Algorithm</dt>
            <dd>{ALGORITHM_NAMES[protections.encryption]}</dd>
          </dl>
          <p class="muted">
            If OneAccess reaches the receiver by another address than you do, enter that one.
          </p>
        </li>
        <li>
          <strong>Save, and OneAccess checks the URL.</strong>{' '}
          {lastUrlCheckAt ? <Badge tone="good">Passed</Badge> : <Badge tone="plain">Waiting</Badge>}
          <p class="muted">If the check is refused, its cause and fix appear below.</p>
        </li>
        <li>
          <strong>Authorize organizations and users for the application, and synchronize.</strong>
          <p class="muted">They appear here as they arrive.</p>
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
        {name ? 'The value of ' : 'Leave it empty'}
        {name && <code>{name}</code>}
      </dd>
    </>
  );
}
