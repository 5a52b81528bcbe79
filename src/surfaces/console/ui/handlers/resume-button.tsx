import type { VNode } from 'preact';
import { t } from '../language/language.js';
import type { Action, Answer } from '../use-action.js';
import { handlerPath } from './questions.js';

export function ResumeButton({ name, act }: { name: string; act: Action['act'] }): VNode {
  const done = ({ registered }: Answer): string =>
    t(registered ? '{name} is running.' : '{name} is resumed, but no replica has it.', { name });
  return (
    <button onClick={() => act({ path: handlerPath(name, 'resume'), done })}>{t('Resume')}</button>
  );
}
