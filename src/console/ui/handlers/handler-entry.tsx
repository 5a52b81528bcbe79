import type { VNode } from 'preact';
import type { HandlerStatus } from '../../../deliveries/handler.control.js';
import { Badge, type Tone } from '../components/badge.js';
import { formatTime } from '../format.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { linkTo } from '../route.js';

interface Props {
  handler: HandlerStatus;
  onSwitch: (action: 'pause' | 'resume') => void;
  onBackfill: () => void;
}

export function HandlerEntry({ handler, onSwitch, onBackfill }: Props): VNode {
  const {
    name,
    on,
    phase,
    registered,
    paused,
    pausedReason,
    heldUntil,
    pending,
    failed,
    backfill,
  } = handler;
  const [tone, state] = stateOf(handler);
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
            <a href={linkTo('deliveries', { status: 'pending' })}>
              {t('{count} pending', { count: pending })}
            </a>
            <a href={linkTo('deliveries', { status: 'failed' })}>
              {t('{count} failed', { count: failed })}
            </a>
            {pausedReason && <span>{fromServer(pausedReason)}</span>}
            {heldUntil && (
              <span>
                {t('Its target asked to be left alone until {time}.', {
                  time: formatTime(heldUntil),
                })}
              </span>
            )}
          </div>
          {backfill && (
            <label class="line muted">
              {t('Backfill: {done} of {total}', { done: backfill.done, total: backfill.total })}
              {backfill.running && <progress value={backfill.done} max={backfill.total} />}
            </label>
          )}
          <div class="controls">
            {heldUntil && !paused && (
              <button onClick={() => onSwitch('resume')}>{t('Resume')}</button>
            )}
            <button onClick={() => onSwitch(paused ? 'resume' : 'pause')}>
              {paused ? t('Resume') : t('Pause')}
            </button>
            <button disabled={!registered || backfill?.running} onClick={onBackfill}>
              {t('Backfill…')}
            </button>
          </div>
        </>
      )}
    </article>
  );
}

function stateOf({ phase, registered, paused, heldUntil }: HandlerStatus): [Tone, Message] {
  if (phase === 'before-commit') return ['plain', 'Before commit'];
  if (!registered) return ['bad', 'Gone'];
  if (paused) return ['warn', 'Paused'];
  return heldUntil ? ['warn', 'Held'] : ['good', 'Running'];
}
