import type { VNode } from 'preact';
import { t } from '../language/language.js';

/** As text, so that a number gets no separators and can be copied into Link. */
export function AccountId({ id }: { id: string | number }): VNode {
  return <bdi class="muted small">{t('Account id {id}', { id: String(id) })}</bdi>;
}
