// Fills in the words of a concern. The console loads this file too.
import { KINDS, RESTORE_STEPS } from './concern-kinds.js';
import { type Concern, type Gist, MAX_COUNT } from './concern.js';

export type ConcernLanguage = 'en' | 'zh';

/** Where the advice is read, and whether reconciliation through the management API is set up. */
interface Circumstances {
  hasApi: boolean;
  inConsole?: boolean;
}

/** How to disable the leavers. Without the management API, only a file can list who is left. */
const RECONCILE = {
  command: { en: 'run reconcile --apply', zh: '运行 reconcile --apply' },
  button: {
    en: 'press Compare now and Apply, under Reconciliation',
    zh: '在“对账”中点击“立即对账”和“执行”',
  },
  file: {
    en: "run reconcile --file FILE --apply (FILE is a fresh export of the application's accounts in OneAccess)",
    zh: '运行 reconcile --file FILE --apply（FILE 是刚从 OneAccess 导出的应用账号列表）',
  },
};

const END_RESTORE = {
  command: { en: 'run restore --done', zh: '运行 restore --done' },
  button: { en: 'press End the steps', zh: '点击“结束这些步骤”' },
};

/** The outage is over, but the callbacks that it cost are still missing. */
const AFTER_OUTAGE = {
  en: 'Callbacks were refused from {since} on. Retry each of them in OneAccess. Or run a full sync there, and then {reconcile}.',
  zh: '自 {since} 起的回调曾被拒绝。请在 OneAccess 中逐一重试，或执行全量同步，再{reconcile}。',
};

export function wordsOf(
  { kind, handler, count, restore }: Gist,
  language: ConcernLanguage,
  circumstances: Circumstances,
): Pick<Concern, 'message' | 'advice'> {
  const [template, advice] = KINDS[kind][language];
  const [one = '', many = one] = template.split('|');
  const message = (count === 1 ? one : many)
    .replace('{count}', Number(count) > MAX_COUNT ? `${MAX_COUNT}+` : String(count))
    .replace(
      '{backupAt}',
      restore?.backupAt ?? (language === 'en' ? 'an unknown time' : '未知时间'),
    )
    // A function, since a replacement string would give a $ in the name a meaning.
    .replace('{handler}', () => handler ?? '');
  const steps = restore?.steps.map((step, n) => `(${n + 1}) ${RESTORE_STEPS[step][language]}`);
  const list = steps?.join(language === 'en' ? '; ' : '；') ?? '';
  return {
    message,
    advice: withRemedies(advice.replace('{steps}', list), language, circumstances),
  };
}

export function afterOutage(since: string, language: ConcernLanguage, hasApi: boolean): string {
  return withRemedies(AFTER_OUTAGE[language].replace('{since}', since), language, { hasApi });
}

function withRemedies(
  advice: string,
  language: ConcernLanguage,
  { hasApi, inConsole }: Circumstances,
): string {
  const way = inConsole ? 'button' : 'command';
  return advice
    .replace('{reconcile}', RECONCILE[hasApi ? way : 'file'][language])
    .replace('{done}', END_RESTORE[way][language]);
}
