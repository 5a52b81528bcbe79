import type { VNode } from 'preact';
import { Badge, type Tone } from '../components/badge.js';
import { Time } from '../components/time.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { Deed } from './deed.js';
import type { ShownEntry } from './details.js';
import { factsOf } from './facts.js';

const SETBACKS: Partial<Record<ShownEntry['outcome'], [Tone, Message]>> = {
  refused: ['warn', 'Refused'],
  failed: ['bad', 'Failed'],
  unfinished: ['warn', 'Unfinished'],
};

const WAYS: Record<ShownEntry['via'], Message> = {
  api: 'in the console or the API',
  command: 'on the command line',
  receiver: 'automatically',
};

export function Entry({ entry }: { entry: ShownEntry }): VNode {
  const setback = SETBACKS[entry.outcome];
  const facts = factsOf(entry);
  return (
    <article class="entry trail-entry">
      <div class="stamp muted small">
        <Time at={entry.at} />
        <span>{t(WAYS[entry.via])}</span>
        {setback && <Badge tone={setback[0]}>{t(setback[1])}</Badge>}
      </div>
      <p>
        <Deed entry={entry} />
      </p>
      {facts.length > 0 && (
        <p class="muted">
          {facts.map((fact, index) => (
            <span key={index}>{fact} </span>
          ))}
        </p>
      )}
    </article>
  );
}
