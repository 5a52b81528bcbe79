import { Fragment, type VNode } from 'preact';
import type { JournalEvent } from '../../../../records/journal/event.js';
import { FieldValue } from '../directory/field-value.js';
import { fieldsOf, type Field } from '../directory/records.js';
import { t } from '../language/language.js';

/** Compares the records itself, because the event's `changed` lumps all attributes together. */
export function Changes({ event }: { event: JournalEvent }): VNode {
  const [before, after] = [fieldsOf(event.previous), fieldsOf(event.record)];
  const changed = [...new Map([...after, ...before])].filter(
    ([name]) => JSON.stringify(before.get(name)) !== JSON.stringify(after.get(name)),
  );
  if (changed.length === 0) return <p class="muted">{t('No field changed.')}</p>;
  return (
    <dl class="fields">
      {changed.map(([name, { label }]) => (
        <Fragment key={name}>
          <dt>{label}</dt>
          <Change from={before.get(name)} to={after.get(name)} />
        </Fragment>
      ))}
    </dl>
  );
}

function Change({ from, to }: { from?: Field; to?: Field }): VNode {
  return (
    <dd>
      {from && (
        <del>
          <FieldValue field={from} />
        </del>
      )}
      {from && to && <span class="muted"> → </span>}
      {to && (
        <ins>
          <FieldValue field={to} />
        </ins>
      )}
    </dd>
  );
}
