import type { VNode } from 'preact';

const RING = 'M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0';

const PATHS = {
  chevron: 'm9 6 6 6-6 6',
  check: `${RING}M8 12.5l3 3 5-6`,
  alert: `${RING}M12 7.5v5m0 4v.01`,
  user: 'M16 8a4 4 0 1 1-8 0 4 4 0 0 1 8 0M5 20a7 5 0 0 1 14 0',
  organization: 'M5 21V4h10v17m0-11h4v11M3 21h18M9 8h2m-2 4h2m-2 4h2',
};

export function Icon({ name }: { name: keyof typeof PATHS }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
