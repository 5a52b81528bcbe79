import type { VNode } from 'preact';
import { ROOT_URL } from '../api.js';
import { t } from '../language/language.js';

export function Brand(): VNode {
  return (
    <div class="brand">
      <img src={`${ROOT_URL}console/icon.svg`} alt="" />
      {t('OneAccess receiver')}
    </div>
  );
}
