import { useEffect, useState } from 'preact/hooks';
import { request, type ApiError } from './api.js';

/** Milliseconds from one answer to the next request. The directory has many lists open at once. */
const PACES = { live: 2000, relaxed: 5000, slow: 30_000 };

export type Pace = keyof typeof PACES | 'once';

export interface Resource<T> {
  /** The last good answer. It stays through errors, and while another path loads. */
  data?: T;
  error?: ApiError;
  /** Whether `data` still belongs to an earlier path. */
  isStale: boolean;
  reload: () => void;
}

/** Reads an API path, and keeps reading it while the tab is visible. */
export function useResource<T>(path: string, pace: Pace = 'live'): Resource<T> {
  const [answer, setAnswer] = useState<{ path?: string; data?: T; error?: ApiError }>({});
  const [reloads, setReloads] = useState(0);
  const isStale = answer.path !== path;

  useEffect(() => {
    if (pace === 'once' && !isStale) return;
    const ended = new AbortController();
    const { signal } = ended;
    let timer: number | undefined;

    async function load(): Promise<void> {
      const outcome = await request<T>(path).then(
        (data) => ({ data, error: undefined }),
        (error: unknown) => ({ error: error as ApiError }),
      );
      if (signal.aborted) return;
      setAnswer((last) => ({ ...(last.path === path && last), path, ...outcome }));
      // Whatever the pace, the error of an outage must not outlast it.
      const isOutage = outcome.error && (outcome.error.status ?? 500) >= 500;
      const next = isOutage ? 'live' : pace;
      if (next !== 'once') timer = window.setTimeout(loadWhenVisible, PACES[next]);
    }

    function loadWhenVisible(): void {
      if (!document.hidden) void load();
      else document.addEventListener('visibilitychange', loadWhenVisible, { once: true, signal });
    }

    void load();
    return () => {
      ended.abort();
      clearTimeout(timer);
    };
  }, [path, pace, reloads]);

  const reload = (): void => setReloads((count) => count + 1);
  return { data: answer.data, error: answer.error, isStale, reload };
}
