import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { request, type ApiError } from './api.js';
import type { Tone } from './components/badge.js';
import { Notice } from './components/notice.js';
import type { Message } from './language/chinese.js';
import { t } from './language/language.js';

/** Each action's answer has only those that apply to it. */
type Counts = Record<'count' | 'skipped' | 'closing' | 'returned', number>;

interface Options {
  payload?: object;
  onFailure?: () => void;
  /** Words some statuses, which are then no failure of the action. Null says nothing. */
  expected?: Partial<Record<number, Message | null>>;
}

export interface Action {
  /** POSTs to a path. `done` words its success, from the answer. */
  act: (path: string, done: (answer: Counts) => string, options?: Options) => void;
  isBusy: boolean;
  /** Tells how the last one went. */
  outcome: VNode | undefined;
}

/** An operator's actions in one view. */
export function useAction(onChange: () => void): Action {
  const [result, setResult] = useState<{ tone: Tone; text: () => string }>();
  const [isBusy, setBusy] = useState(false);
  const report = useRef<HTMLDivElement>(null);
  // The button that was pressed may be about to go, and the keyboard's focus would go with it.
  useEffect(() => report.current?.focus(), [result]);

  const act: Action['act'] = (path, done, { payload, onFailure, expected } = {}) => {
    setBusy(true);
    void request<Counts>(path, { method: 'POST', payload })
      .then(
        (answer) => setResult({ tone: 'good', text: () => done(answer) }),
        (error: unknown) => {
          const { status = 0, message } = error as ApiError;
          const words = expected?.[status];
          if (words === undefined) setResult({ tone: 'bad', text: () => message });
          else setResult(words ? { tone: 'info', text: () => t(words) } : undefined);
          onFailure?.();
        },
      )
      .finally(() => {
        setBusy(false);
        onChange();
      });
  };
  const outcome = result && (
    <div ref={report} tabIndex={-1}>
      <Notice tone={result.tone}>{result.text()}</Notice>
    </div>
  );
  return { act, isBusy, outcome };
}
