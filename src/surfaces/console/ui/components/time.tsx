import type { VNode } from 'preact';
import { formatTime } from '../format.js';

export function Time({ at }: { at: string }): VNode {
  return (
    <time dateTime={at} title={at}>
      {formatTime(at)}
    </time>
  );
}
