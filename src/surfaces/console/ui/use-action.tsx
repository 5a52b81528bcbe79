import { useMutation } from '@tanstack/preact-query';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { type ApiError, request } from './api.js';
import type { Tone } from './components/badge.js';
import { Confirmation, type Typed } from './components/confirmation.js';
import { Notice } from './components/notice.js';
import type { Message } from './language/chinese.js';
import { t } from './language/language.js';
import { queries, reload } from './use-resource.js';

/** For how long after an action its effects are still expected. */
const RECENT_MS = 30_000;

/** Each action's answer has only those that apply to it. */
export type Answer = Record<'count' | 'skipped' | 'closing' | 'applied', number> &
  Record<'isChecked' | 'registered', boolean>;

export interface Post {
  /** Several are sent in turn, until one fails. */
  path: string | string[];
  payload?: object;
  /** Words its success, from the answer. */
  done: (answer: Answer) => string;
  /** Words some statuses, which are then no failure of the action. Null says nothing. */
  expected?: Partial<Record<number, Message | null>>;
}

export interface Question {
  title: string;
  /** The label of the button that goes ahead. */
  action: string;
  tone?: 'danger' | 'primary';
  body: ComponentChildren;
  /** What to send, or what to ask first. */
  onConfirm: (typed: Typed) => Post | Question;
  /** What to ask next, if the refusal is one that a person may overrule. */
  onRefusal?: (error: ApiError, typed: Typed) => Question | undefined;
}

export interface Action {
  act: (post: Post) => void;
  /** The dialog keeps what it was given, so that a person confirms just what they have read. */
  ask: (question: Question | Promise<Question>) => void;
  isBusy: boolean;
  isRecent: boolean;
  /** The open question, and how the last action went. */
  outcome: VNode;
}

interface Result {
  tone: Tone;
  text: () => string;
}

/** An operator's actions in one part of a view. After each, the page is read again. */
export function useAction(): Action {
  const { mutateAsync, isPending, submittedAt } = useMutation(
    { mutationFn: send, onSettled: reload },
    queries,
  );
  const [asked, setAsked] = useState<{ question: Question; error?: string }>();
  const [result, setResult] = useState<Result>();
  const report = useRef<HTMLDivElement>(null);
  // The button that was pressed may be about to go, and the keyboard's focus would go with it.
  useEffect(() => report.current?.focus(), [result]);

  const end = (next?: Result): void => {
    setAsked(undefined);
    setResult(next);
  };
  const fail = (error: unknown): void => end({ tone: 'bad', text: () => (error as Error).message });
  const run = (post: Post, onError = fail): void => {
    if (isPending) return;
    setResult(undefined);
    mutateAsync(post).then(end, onError);
  };
  const confirm = (question: Question, typed: Typed): void => {
    const next = question.onConfirm(typed);
    if ('title' in next) {
      setAsked({ question: next });
      return;
    }
    run(next, (error) => {
      const further = question.onRefusal?.(error as ApiError, typed);
      setAsked(further ? { question: further } : { question, error: (error as Error).message });
    });
  };

  return {
    act: (post) => run(post),
    ask: (coming) => void Promise.resolve(coming).then((question) => setAsked({ question }), fail),
    isBusy: isPending,
    isRecent: Date.now() - submittedAt < RECENT_MS,
    outcome: (
      <>
        {result && (
          <div ref={report} tabIndex={-1}>
            <Notice tone={result.tone}>{result.text()}</Notice>
          </div>
        )}
        {asked && (
          <Confirmation
            key={asked.question.title}
            {...asked.question}
            error={asked.error}
            isBusy={isPending}
            onConfirm={(typed) => confirm(asked.question, typed)}
            onCancel={() => setAsked(undefined)}
          >
            {asked.question.body}
          </Confirmation>
        )}
      </>
    ),
  };
}

async function send({ path, payload, done, expected }: Post): Promise<Result | undefined> {
  try {
    let answer = {} as Answer;
    for (const one of [path].flat()) answer = await request(one, { method: 'POST', payload });
    return { tone: 'good', text: () => done(answer) };
  } catch (error) {
    const words = expected?.[(error as ApiError).status ?? 0];
    if (words === undefined) throw error;
    return words ? { tone: 'info', text: () => t(words) } : undefined;
  }
}
