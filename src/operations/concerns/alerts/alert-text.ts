import { excerpt, printable } from '../../../platform/common/text.js';
import { readableTime } from '../../../platform/common/time.js';
import type { AlertSettings } from '../../../platform/config/alert.settings.js';
import type { Settings } from '../../../platform/config/settings.js';
import { afterOutage, wordsOf } from '../concern-words.js';
import type { Concern, Gist } from '../concern.js';

/** WeCom's limit, which is the lowest, less some room for the last line. */
const MAX_BYTES = 2048 - 100;

/** What one message says. With nothing in it, it says that all is well. */
export interface News {
  began: Concern[];
  lasting: Concern[];
  ended: Gist[];
}

const WORDS = {
  en: {
    critical: 'Critical',
    warning: 'Warning',
    lasting: 'Still open',
    ended: 'Ended',
    noLonger: 'No longer the case: ',
    since: 'Since',
    more: 'And {count} more. Run `oneaccess-receiver status` to see what is open.',
    allWell: 'Nothing needs a person.',
  },
  // Model-translated.
  zh: {
    critical: '严重',
    warning: '警告',
    lasting: '仍未解决',
    ended: '已结束',
    noLonger: '以下情况已不存在：',
    since: '始于',
    more: '另有 {count} 项。未解决的事项见 `oneaccess-receiver status`。',
    allWell: '没有需要人工处理的事项。',
  },
};

/** A chat group is wider than the admin token, so the only outside text here is a handler's name. */
export function alertText(
  { began, lasting, ended }: News,
  { title, language }: AlertSettings,
  { timeZone, consoleUrl, reconciliation }: Settings,
): string {
  const hasApi = reconciliation.api !== undefined;
  const words = WORDS[language];
  const paragraph = (label: string, concern: Gist & Partial<Concern>): string => {
    const { kind, since, command, page, restore } = concern;
    const handler = concern.handler && plainName(concern.handler);
    const backupAt = restore?.backupAt ? readableTime(restore.backupAt, timeZone) : null;
    const gist = { ...concern, handler, restore: restore && { ...restore, backupAt } };
    const { message, advice } = wordsOf(gist, language, { hasApi });
    const time = since && readableTime(since, timeZone);
    const lines = [`[${label}] ${kind}`];
    if (label === words.ended) {
      lines.push(words.noLonger + message);
      if (kind === 'database' && time) lines.push(afterOutage(time, language, hasApi));
    } else {
      lines.push(message, advice, time ? `${words.since} ${time}` : '');
      // A command with a changed name in it would not work.
      if (command && handler === concern.handler) lines.push(command);
      if (page && consoleUrl) lines.push(`${consoleUrl}#${page}`);
    }
    return lines.filter(Boolean).join('\n');
  };
  const paragraphs = [
    ...began.map((concern) => paragraph(words[concern.severity], concern)),
    ...ended.map((concern) => paragraph(words.ended, concern)),
    ...lasting.map((concern) => paragraph(words.lasting, concern)),
  ];
  // The title may hold the robot's keyword, so only what could make a mention is changed.
  let text = title.replace(/[<>@]/g, fullWidth);
  if (paragraphs.length === 0) return `${text}\n\n${words.allWell}`;
  for (const [index, next] of paragraphs.entries()) {
    const longer = `${text}\n\n${next}`;
    if (Buffer.byteLength(longer) > MAX_BYTES) {
      return `${text}\n\n${words.more.replace('{count}', String(paragraphs.length - index))}`;
    }
    text = longer;
  }
  return text;
}

/** Chat programs make mentions of `<!here>` and `@all`, and links even of a bare `example.com`. */
function plainName(name: string): string {
  return excerpt(printable(name)).replace(/[<>@.:[\]]/g, fullWidth);
}

/** The wide twin of an ASCII character, which reads the same and means nothing to a program. */
function fullWidth(character: string): string {
  return String.fromCharCode(character.charCodeAt(0) + 0xfee0);
}
