import type { VNode } from 'preact';
import type { Refusal } from '../../../callback/callback.log.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';
import { Empty } from '../components/empty.js';
import { Paged } from '../components/paged.js';
import { Time } from '../components/time.js';
import { useList } from '../use-list.js';

export function Refusals(): VNode {
  const refusals = useList<Refusal>('refusals', { limit: 10 });
  return (
    <Card title="Refused callbacks" note="The last 100 since this process started">
      <Paged list={refusals} empty={<Empty title="No callback has been refused" />}>
        {({ at, code, cause, hint, type, subjectId }) => (
          <article class="entry">
            <div class="line">
              <Badge tone="bad">{code}</Badge>
              <strong>{cause}</strong>
              {type && <code class="muted">{type}</code>}
              {subjectId && <code class="muted">{subjectId}</code>}
              <Time at={at} />
            </div>
            {hint && (
              <p class="inset">
                <strong>Fix:</strong> {hint}
              </p>
            )}
          </article>
        )}
      </Paged>
    </Card>
  );
}
