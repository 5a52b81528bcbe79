import { language, t } from './language/language.js';

const UNIT_SECONDS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

export const TIME_ZONE = new Intl.DateTimeFormat().resolvedOptions().timeZone;

export function formatCount(count: number): string {
  return count.toLocaleString(language);
}

/** 2026-03-01 14:05:09, as Swedish writes it, or 2026年3月1日 14:05:09; in the browser's time zone. */
export function formatTime(time: string): string {
  if (language === 'en') return new Date(time).toLocaleString('sv');
  return new Date(time).toLocaleString(language, { dateStyle: 'long', timeStyle: 'medium' });
}

export function formatAge(time: string): string {
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  const unit = UNIT_SECONDS.find(([, length]) => seconds >= length);
  if (!unit) return t('Just now');
  return new Intl.RelativeTimeFormat(language).format(-Math.floor(seconds / unit[1]), unit[0]);
}

/** When a day such as 2026-03-01, or one so many days after it, begins where the browser is. */
export function startOfDay(day: string, daysLater = 0): string {
  // With a time and no zone, it is local midnight.
  const start = new Date(`${day}T00:00`);
  start.setDate(start.getDate() + daysLater);
  // What is no day goes on as it is, so that the API refuses it and does not answer for all time.
  return Number.isNaN(start.getTime()) ? day : start.toISOString();
}
