import type { ComponentChildren, VNode } from 'preact';
import type { Tone } from '../components/badge.js';
import { Notice } from '../components/notice.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import type { Revocations } from '../leavers/open-revocations.js';
import { linkTo } from '../route.js';

interface Props {
  open: number;
  closingsToCome: number;
  /** Whose closings they are, if not every handler's. */
  handler?: string;
  revocations: Revocations;
  /** Whether a later run has failed, so that nothing is known of the present. */
  isInDoubt: boolean;
  /** Whether some findings count as settled only because their deliveries were queued. */
  isUnconfirmed?: boolean;
  action?: VNode;
  children: ComponentChildren;
}

/** What a report comes to. */
export function OpenCount(props: Props): VNode {
  const { open, closingsToCome, handler, action, children } = props;
  const [tone, title] = verdictOf(props);
  return (
    <Notice tone={tone} title={t(title, { count: open })} action={action}>
      {children}{' '}
      {closingsToCome > 0 && (
        <a href={handler ? linkTo('deliveries', { handler }) : linkTo('leavers')}>
          {t('{count} closing is still to come.|{count} closings are still to come.', {
            count: closingsToCome,
          })}
        </a>
      )}
    </Notice>
  );
}

function verdictOf(props: Props): [Tone, Message] {
  if (props.open > 0) return ['warn', '{count} finding is open.|{count} findings are open.'];
  if (props.closingsToCome > 0)
    return ['warn', 'No finding is open, but a leaver may still have access.'];
  if (props.isInDoubt) return ['info', 'An earlier run left nothing open.'];
  if (props.isUnconfirmed) return ['info', 'Every finding has been dealt with.'];
  return props.revocations === 'ended'
    ? ['good', 'Nothing is left open.']
    : ['info', 'This report has no open finding.'];
}
