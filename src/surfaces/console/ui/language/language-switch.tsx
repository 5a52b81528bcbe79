import type { VNode } from 'preact';
import { language, switchLanguage } from './language.js';

/** Names the other language in that language, for whoever cannot read the present one. */
export function LanguageSwitch(): VNode {
  return (
    <button class="quiet" lang={language === 'en' ? 'zh-CN' : 'en'} onClick={switchLanguage}>
      {language === 'en' ? '中文' : 'English'}
    </button>
  );
}
