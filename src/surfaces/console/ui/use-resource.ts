import { keepPreviousData, QueryClient, useQuery } from '@tanstack/preact-query';
import { useId } from 'preact/hooks';
import { type ApiError, request } from './api.js';

/** Milliseconds from one answer to the next request. The directory has many lists open at once. */
const PACES = { live: 2000, relaxed: 5000, slow: 30_000, once: false } as const;

export type Pace = keyof typeof PACES;

export interface Resource<T> {
  /** The last good answer. It stays through errors, and while another path loads. */
  data?: T;
  error?: ApiError;
  /** Whether `data` still belongs to an earlier path. */
  isStale: boolean;
}

type Answer<T> = Omit<Resource<T>, 'isStale'>;

export const queries = new QueryClient({
  // By default, a browser that is offline would hold back each call in silence, and send it later.
  defaultOptions: { queries: { networkMode: 'always' }, mutations: { networkMode: 'always' } },
});
queries.mount();
addEventListener('sessionchange', () => queries.clear());

/** Reads again all that the page shows, except what is read once. */
export const reload = (): void => void queries.invalidateQueries();

/** Reads an API path, and keeps reading it while the tab is visible. */
export function useResource<T>(path: string, pace: Pace = 'live'): Resource<T> {
  const { data, isPlaceholderData } = useQuery<Answer<T>>(
    {
      // A component never starts from what another one read, which may be old by now.
      queryKey: [path, useId()],
      gcTime: 0,
      // A thrown error would be forgotten during each new attempt, and its notice would flicker.
      queryFn: ({ queryKey }) =>
        request<T>(path).then(
          (data) => ({ data }),
          (error: unknown) => ({
            ...queries.getQueryData<Answer<T>>(queryKey),
            error: error as ApiError,
          }),
        ),
      placeholderData: keepPreviousData,
      // An unchanged answer must render too, so that "2 minutes ago" moves on.
      structuralSharing: false,
      staleTime: pace === 'once' ? 'static' : 0,
      // Whatever the pace, the error of an outage must not outlast it.
      refetchInterval: ({ state: { data } }) =>
        PACES[data?.error && (data.error.status ?? 500) >= 500 ? 'live' : pace],
    },
    queries,
  );
  return { ...data, isStale: isPlaceholderData };
}

/** Unlike a resource, all who look up one thing share the answer, and a failure shows nothing. */
export function useLookup<T>(
  queryKey: string[],
  queryFn: () => Promise<T>,
  pace: Pace = 'once',
): T | undefined {
  const timing = { staleTime: PACES.slow, gcTime: 0, refetchInterval: PACES[pace] };
  return useQuery({ queryKey, queryFn, ...timing }, queries).data;
}
