import type { VNode } from 'preact';
import type { StatusFilter } from '../../../../access/deliveries/control/delivery.reader.js';
import type { HandlerStatus } from '../../../../access/deliveries/control/handler.reader.js';
import { Badge, type Tone } from '../components/badge.js';
import { RetryButton } from '../deliveries/retry.js';
import { formatTime } from '../format.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import type { Revocations } from '../leavers/open-revocations.js';
import { linkTo } from '../route.js';
import type { Action } from '../use-action.js';
import { BackfillState, ReplayProgress } from './progress.js';
import {
  backfillQuestion,
  handlerPath,
  linkQuestion,
  pushQuestion,
  replayQuestion,
  retireQuestion,
} from './questions.js';
import { ResumeButton } from './resume-button.js';

const SELECT_LEAVERS = ['*', 'USER_DEACTIVATED', 'UPDATE_USER', 'DELETE_USER'];

interface Props {
  handler: HandlerStatus;
  revocations: Revocations;
  action: Action;
}

export function HandlerEntry({ handler, revocations, action: { act, ask } }: Props): VNode {
  const { name, on, phase, registered, paused, pausedReason, heldUntil, backfill, replay } =
    handler;
  const [tone, state] = stateOf(handler, revocations);
  const takesLeavers = on.some((selected) => SELECT_LEAVERS.includes(selected));
  const pause = (): void =>
    act({ path: handlerPath(name, 'pause'), done: () => t('{name} is paused.', { name }) });
  const backlog = (status: StatusFilter): VNode => (
    <a href={linkTo('deliveries', { handler: name, status })}>
      {t(`{count} ${status}`, { count: handler[status] })}
    </a>
  );
  return (
    <article class="entry delivery" aria-label={name}>
      <div class="line">
        <Badge tone={tone}>{t(state)}</Badge>
        <strong>{name}</strong>
        <code class="muted">{on.join(', ')}</code>
      </div>
      {phase === 'after-commit' && (
        <>
          <div class="line muted">
            {backlog('pending')}
            {handler.failing > 0 && backlog('failing')}
            {backlog('failed')}
            {handler.held > 0 && backlog('held')}
            {pausedReason && <span>{fromServer(pausedReason, handler.codedPausedReason)}</span>}
            {heldUntil && (
              <span>
                {t('Its system is failing or busy, so the next call is at {time}.', {
                  time: formatTime(heldUntil),
                })}
              </span>
            )}
          </div>
          {!registered && (
            <p>
              {t(
                'No replica has this handler, so its events are being kept for it. Deploy it again, and it catches up. If it is gone for good, retire it.',
              )}
            </p>
          )}
          {handler.lastError && (
            <pre class="inset">{fromServer(handler.lastError, handler.codedLastError)}</pre>
          )}
          {backfill && <BackfillState backfill={backfill} />}
          {replay && <ReplayProgress name={name} replay={replay} />}
          <div class="controls">
            {handler.failing + handler.failed > 0 && <RetryButton handler={handler} act={act} />}
            {paused ? (
              <ResumeButton name={name} act={act} />
            ) : (
              <button onClick={pause}>{t('Pause')}</button>
            )}
            {registered ? (
              <button disabled={backfill?.running} onClick={() => ask(backfillQuestion(handler))}>
                {t('Backfill…')}
              </button>
            ) : (
              <button onClick={() => ask(retireQuestion(handler))}>{t('Retire…')}</button>
            )}
            {registered && <button onClick={() => ask(pushQuestion(handler))}>{t('Push…')}</button>}
            {registered && handler.keepsAccounts && (
              <button onClick={() => ask(linkQuestion(handler))}>{t('Link…')}</button>
            )}
            {registered && takesLeavers && (
              <button disabled={replay?.running} onClick={() => ask(replayQuestion(handler))}>
                {t('Replay leavers…')}
              </button>
            )}
          </div>
        </>
      )}
    </article>
  );
}

function stateOf(
  { phase, registered, paused, failing, failed }: HandlerStatus,
  revocations: Revocations,
): [Tone, Message] {
  if (phase === 'before-commit') return ['plain', 'Before commit'];
  if (!registered) return ['bad', 'Missing'];
  if (paused) return ['warn', 'Paused'];
  if (failing + failed > 0) return ['warn', 'Failing'];
  return [revocations === 'ended' ? 'good' : 'plain', 'Running'];
}
