const RELATIVE = new Intl.RelativeTimeFormat('en');

const UNIT_SECONDS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

export function formatCount(count: number): string {
  return count.toLocaleString('en');
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

export function countDeliveries(count: number): string {
  return plural(count, 'delivery', 'deliveries');
}

/** Such as 2026-03-01 14:05:09, in the browser's time zone. Swedish is the locale that writes so. */
export function formatTime(time: string): string {
  return new Date(time).toLocaleString('sv');
}

export function formatAge(time: string): string {
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  const unit = UNIT_SECONDS.find(([, length]) => seconds >= length);
  return unit ? RELATIVE.format(-Math.floor(seconds / unit[1]), unit[0]) : 'Just now';
}
