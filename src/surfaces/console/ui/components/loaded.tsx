import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { t } from '../language/language.js';
import type { Resource } from '../use-resource.js';
import { Notice } from './notice.js';

/** The error that the whole page already shows, so that each list does not repeat it. */
export const ShownError = createContext<string | undefined>(undefined);

interface Props<T> {
  resource: Resource<T>;
  children: (data: T) => ComponentChildren;
}

export function Loaded<T>({ resource: { data, error }, children }: Props<T>): VNode {
  const shown = useContext(ShownError);
  return (
    <>
      {error && error.message !== shown && <Notice tone="bad">{error.message}</Notice>}
      {data === undefined ? <Placeholder hasFailed={error !== undefined} /> : children(data)}
    </>
  );
}

function Placeholder({ hasFailed }: { hasFailed: boolean }): VNode {
  return <p class="placeholder muted">{hasFailed ? t('Not loaded') : t('Loading…')}</p>;
}
