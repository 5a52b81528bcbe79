import type { ComponentChildren } from 'preact';
import { CHINESE, type Message } from './chinese.js';

const KEY = 'oneaccess-receiver.language';

export type Language = 'en' | 'zh-CN';

export let language: Language = preferred();

/** The remembered choice, or else the first of the browser's languages that we have. */
function preferred(): Language {
  const tags = [localStorage.getItem(KEY) ?? '', ...navigator.languages];
  return tags
    .find((tag) => /^(en|zh)\b/i.test(tag))
    ?.toLowerCase()
    .startsWith('zh')
    ? 'zh-CN'
    : 'en';
}

export function switchLanguage(): void {
  language = language === 'en' ? 'zh-CN' : 'en';
  localStorage.setItem(KEY, language);
  dispatchEvent(new Event('languagechange'));
}

/** A text in the present language, with its `{placeholders}` filled by text or by elements. */
export function rich(
  message: Message,
  values: Record<string, ComponentChildren>,
): ComponentChildren[] {
  const [one = '', many = one] = (language === 'en' ? message : CHINESE[message]).split('|');
  return (values.count === 1 ? one : many).split(/\{(\w+)\}/).map((part, index) => {
    const value = index % 2 === 0 ? part : values[part];
    return typeof value === 'number' ? value.toLocaleString(language) : value;
  });
}

export function t(message: Message, values: Record<string, string | number> = {}): string {
  return (rich(message, values) as string[]).join('');
}
