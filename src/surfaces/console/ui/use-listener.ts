import { useLayoutEffect, useState } from 'preact/hooks';

/** Renders the component again whenever the window gets this event. */
export function useListener(type: string): void {
  const [, setLatest] = useState<Event>();
  useLayoutEffect(() => {
    addEventListener(type, setLatest);
    return () => removeEventListener(type, setLatest);
  }, [type]);
}
