import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Confirmation } from '../components/confirmation.js';
import { Empty } from '../components/empty.js';
import { rich, t } from '../language/language.js';
import { useAction } from '../use-action.js';
import { pathOf, type Kind } from './records.js';

export function AbsentRecord({
  kind,
  id,
  onErased,
}: {
  kind: Kind;
  id: string;
  onErased: () => void;
}): VNode {
  const [isAsking, setAsking] = useState(false);
  const { act, outcome } = useAction(onErased);
  return (
    <>
      {outcome}
      <div class="card absent">
        <Empty title={t(`This ${kind} is not in the directory`)}>
          {rich('{id} has been deleted, or has not arrived.', { id: <code>{id}</code> })}
        </Empty>
        {kind === 'user' && <button onClick={() => setAsking(true)}>{t('Erase…')}</button>}
      </div>
      {isAsking && (
        <Confirmation
          title={t('Erase this user’s personal data?')}
          action={t('Erase for good')}
          onClose={(isConfirmed) => {
            setAsking(false);
            if (isConfirmed)
              act(`${pathOf(kind, id)}/erase`, () => t('The personal data is erased.'));
          }}
        >
          <p>
            {t(
              'It goes from their events, refusals, links to accounts and stored reports. Backups, logs and handlers’ copies keep it. This cannot be undone.',
            )}
          </p>
        </Confirmation>
      )}
    </>
  );
}
