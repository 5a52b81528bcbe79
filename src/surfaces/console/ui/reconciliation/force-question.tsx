import { t } from '../language/language.js';
import type { Post, Question } from '../use-action.js';

/** Asked a second time, before a comparison or a review changes more people than its limit allows. */
export function forceQuestion(warning: string, forced: Post): Question {
  return {
    title: t('Change so many at once?'),
    action: t('Apply anyway'),
    body: <p>{warning}</p>,
    onConfirm: () => forced,
  };
}
