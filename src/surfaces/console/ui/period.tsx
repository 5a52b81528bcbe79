import type { VNode } from 'preact';
import { AddressField } from './components/address-field.js';
import { startOfDay } from './format.js';
import { t } from './language/language.js';

/** Two fields for the days that a view covers. */
export function PeriodFields(): VNode {
  return (
    <>
      <AddressField name="from" type="date" label={t('From')} />
      <AddressField name="to" type="date" label={t('To')} />
    </>
  );
}

/** The first and the last day, whichever way round they were entered. */
export function daysIn(parameters: URLSearchParams): [from: string | null, to: string | null] {
  const [from, to] = [parameters.get('from'), parameters.get('to')];
  return from && to && from > to ? [to, from] : [from, to];
}

/** For the API. Both days count, as the browser's time zone has them. */
export function periodIn(parameters: URLSearchParams): { since?: string; until?: string } {
  const [from, to] = daysIn(parameters);
  return {
    since: from ? startOfDay(from) : undefined,
    until: to ? startOfDay(to, 1) : undefined,
  };
}
