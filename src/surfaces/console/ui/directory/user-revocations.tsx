import type { VNode } from 'preact';
import { OpenRevocations, useRevocations } from '../leavers/open-revocations.js';

export function UserRevocations({ userId }: { userId: string }): VNode | null {
  return useRevocations(userId) === 'open' ? <OpenRevocations userId={userId} /> : null;
}
