import type { VNode } from 'preact';
import type { Leaver } from '../../../../access/leavers/leaver.reader.js';
import type { Page } from '../../../../platform/database/page.js';
import { withQuery } from '../api.js';
import { Notice } from '../components/notice.js';
import { t } from '../language/language.js';
import { linkTo } from '../route.js';
import { useResource } from '../use-resource.js';

/** A page may be green only while this is `ended`. */
export type Revocations = 'open' | 'ended' | 'unknown';

/** Asks the ledger, since an account that was found open may have no delivery to be counted by. */
export function useRevocations(userId?: string): Revocations {
  const { data, isStale } = useResource<Page<Leaver>>(
    withQuery('leavers', { open: true, userId, limit: 1 }),
  );
  if (!data || isStale) return 'unknown';
  return data.items.length > 0 ? 'open' : 'ended';
}

/** Says that a revocation is open: one user's, or anyone's. */
export function OpenRevocations({ userId }: { userId?: string }): VNode {
  return (
    <Notice
      tone="warn"
      title={t(userId ? 'Their revocation is still open.' : 'A leaver may still have access.')}
    >
      <a href={linkTo('leavers', { user: userId })}>{t('See what is still open')}</a>
    </Notice>
  );
}
