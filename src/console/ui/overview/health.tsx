import type { VNode } from 'preact';
import type { Overview } from '../../../api/overview.interface.js';
import type { Refusal } from '../../../callback/callback.log.js';
import { Notice } from '../components/notice.js';
import { countDeliveries } from '../format.js';
import { linkTo } from '../route.js';

interface Props {
  overview: Overview;
  /** The newest one. */
  refusal: Refusal | undefined;
}

export function Health({ overview, refusal }: Props): VNode {
  const { failedDeliveries, pendingDeliveries, lastEventAt, lastUrlCheckAt } = overview;
  const acceptances = [lastEventAt, lastUrlCheckAt].filter((time) => time !== null);
  const isRefusing = refusal !== undefined && acceptances.every((time) => time <= refusal.at);
  return (
    <>
      {isRefusing && (
        <Notice tone="warn" title="The latest callback was refused.">
          {refusal.hint ?? refusal.cause}
        </Notice>
      )}
      {failedDeliveries > 0 && (
        <Notice tone="bad" title={`${countDeliveries(failedDeliveries)} failed.`}>
          No more attempts are made until you{' '}
          <a href={linkTo('deliveries', { status: 'failed' })}>retry or skip</a>.
        </Notice>
      )}
      {!isRefusing && failedDeliveries === 0 && acceptances.length > 0 && (
        <Notice tone="good" title="The latest callback was accepted.">
          {pendingDeliveries === 0 ? (
            'No delivery is waiting.'
          ) : (
            <a href={linkTo('deliveries')}>{countDeliveries(pendingDeliveries)} pending.</a>
          )}
        </Notice>
      )}
    </>
  );
}
