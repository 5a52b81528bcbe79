import type { VNode } from 'preact';
import { Badge } from '../components/badge.js';

/** A group in a handler's system. */
export function GroupName({ name }: { name: string }): VNode {
  return (
    <Badge tone="plain">
      <bdi>{name}</bdi>
    </Badge>
  );
}
