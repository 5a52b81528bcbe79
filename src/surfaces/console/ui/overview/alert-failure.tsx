import type { VNode } from 'preact';
import type { AlertFailure } from '../../../../operations/concerns/alerts/chat.robot.js';
import { Notice } from '../components/notice.js';
import { formatTime } from '../format.js';
import { rich, t } from '../language/language.js';
import { fromServer } from '../language/server-text.js';

export function AlertFailureNotice({ failure }: { failure: AlertFailure }): VNode {
  const { at, code, hint, codedHint } = failure;
  return (
    <div class="concerns">
      <Notice
        tone="bad"
        title={t('The chat robot did not take the last alert ({code}).', { code })}
      >
        {fromServer(hint, codedHint)}{' '}
        {rich('That was on {time}. To test it, run {command}', {
          time: formatTime(at),
          command: <code>oneaccess-receiver status --send</code>,
        })}
      </Notice>
    </div>
  );
}
