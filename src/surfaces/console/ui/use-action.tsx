import { useMutation } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { request, type ApiError } from './api.js';
import type { Tone } from './components/badge.js';
import { Notice } from './components/notice.js';
import type { Message } from './language/chinese.js';
import { t } from './language/language.js';
import { queries, reload } from './use-resource.js';

/** Each action's answer has only those that apply to it. */
export type Answer = Record<'count' | 'skipped' | 'closing' | 'returned', number> & {
  isChecked: boolean;
};

interface Options {
  payload?: object;
  onFailure?: () => void;
  /** Words some statuses, which are then no failure of the action. Null says nothing. */
  expected?: Partial<Record<number, Message | null>>;
}

interface Result {
  tone: Tone;
  text: () => string;
}

export interface Action {
  /** POSTs to a path. `done` words its success, from the answer. */
  act: (path: string, done: (answer: Answer) => string, options?: Options) => void;
  isBusy: boolean;
  /** Tells how the last one went. */
  outcome: VNode | undefined;
}

/** An operator's actions in one view. After each, the page is read again. */
export function useAction(): Action {
  const { mutate, data, isPending } = useMutation({ mutationFn: post, onSettled: reload }, queries);
  const report = useRef<HTMLDivElement>(null);
  // The button that was pressed may be about to go, and the keyboard's focus would go with it.
  useEffect(() => report.current?.focus(), [data]);
  const outcome = data && (
    <div ref={report} tabIndex={-1}>
      <Notice tone={data.tone}>{data.text()}</Notice>
    </div>
  );
  return { act: (...call) => mutate(call), isBusy: isPending, outcome };
}

async function post([path, done, options]: Parameters<Action['act']>): Promise<Result | undefined> {
  try {
    const answer = await request<Answer>(path, { method: 'POST', payload: options?.payload });
    return { tone: 'good', text: () => done(answer) };
  } catch (error) {
    options?.onFailure?.();
    const { status = 0, message } = error as ApiError;
    const words = options?.expected?.[status];
    if (words === undefined) return { tone: 'bad', text: () => message };
    return words ? { tone: 'info', text: () => t(words) } : undefined;
  }
}
