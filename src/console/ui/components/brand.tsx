import type { VNode } from 'preact';
import { ROOT_URL } from '../api.js';

export function Brand(): VNode {
  return (
    <div class="brand">
      <img src={`${ROOT_URL}console/icon.svg`} alt="" />
      OneAccess receiver
    </div>
  );
}
