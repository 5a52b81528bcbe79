import type { VNode } from 'preact';
import type { HandlerStatus } from '../../../../access/deliveries/control/handler.reader.js';
import { withQuery } from '../api.js';
import { Notice } from '../components/notice.js';
import { t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';
import { linkTo, useRoute } from '../route.js';
import type { Action } from '../use-action.js';

type State = Pick<HandlerStatus, 'paused' | 'registered'>;

function isStopped({ paused, registered }: State): boolean {
  return paused || !registered;
}

/** What a retry has done, given the handlers whose deliveries it was about. */
export function retried(count: number, handlers: readonly State[]): string {
  return handlers.some(isStopped)
    ? t(
        '{count} delivery will be attempted again, but a paused or missing handler gets nothing until it runs again.|{count} deliveries will be attempted again, but a paused or missing handler gets nothing until it runs again.',
        { count },
      )
    : t(
        '{count} delivery queued for another attempt.|{count} deliveries queued for another attempt.',
        { count },
      );
}

export function RetryButton({
  handler,
  act,
}: {
  handler: HandlerStatus;
  act: Action['act'];
}): VNode {
  const path = withQuery('deliveries/retry', { handler: handler.name });
  return (
    <button onClick={() => act({ path, done: ({ count }) => retried(count, [handler]) })}>
      {t('Retry all now')}
    </button>
  );
}

/** Each handler that has had failed attempts, with the one action that mends an outage. */
export function FailingHandlers({
  handlers,
  act,
}: {
  handlers: readonly HandlerStatus[];
  act: Action['act'];
}): VNode {
  const { view } = useRoute();
  const noticeOf = (handler: HandlerStatus): VNode => {
    const { name, failing, failed, lastError, codedLastError } = handler;
    const title = t(
      '{count} delivery to {name} has not got through.|{count} deliveries to {name} have not got through.',
      { name, count: failing + failed },
    );
    return (
      <Notice
        key={name}
        tone={failed > 0 ? 'bad' : 'warn'}
        title={title}
        action={<RetryButton handler={handler} act={act} />}
      >
        {lastError && (
          <bdi>
            {t('The newest error: {error}', { error: fromServer(lastError, codedLastError) })}
          </bdi>
        )}{' '}
        {view !== 'deliveries' && (
          <a href={linkTo('deliveries', { handler: name })}>
            {t('Go to {view}', { view: t('Deliveries') })}
          </a>
        )}
      </Notice>
    );
  };
  return <>{handlers.filter(({ failing, failed }) => failing + failed > 0).map(noticeOf)}</>;
}
