import { useEffect, useState } from 'preact/hooks';

/** State that Back and a reload bring back, since it is kept with the entry in the browser's history. */
export function useRemembered<T>(key: string, initial: T): [T, (value: T) => void] {
  const remembered = (): T =>
    (history.state as Partial<Record<string, T>> | null)?.[key] ?? initial;
  const [held, hold] = useState({ key, value: remembered() });
  const value = held.key === key ? held.value : initial;
  if (held.key !== key) hold({ key, value });
  // After any render, since following a link within the view begins an entry that lacks it.
  useEffect(() => {
    if (JSON.stringify(remembered()) !== JSON.stringify(value))
      history.replaceState({ ...(history.state as object), [key]: value }, '');
  });
  return [value, (next) => hold({ key, value: next })];
}
