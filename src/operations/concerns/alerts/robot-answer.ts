import type { Message } from '../../../platform/common/messages/message.js';
import type { RobotFormat } from '../../../platform/config/alert.settings.js';
import type { Answer } from './call-url.js';

export interface Refusal {
  code: string;
  hint: Message;
  /** Whether it may pass without a person's help. */
  isTemporary: boolean;
  retryAfterMs?: number;
}

/** The vendors' codes that mean "not now". Any other needs a person. */
const BUSY_CODES = [-1, 130101, 410100, 660026, 45009, 11232];

const HINTS: Partial<Record<number, Message>> = {
  310000: { code: 'robotWantsOneOfThree' },
  19021: { code: 'robotWantsSignature' },
  19022: { code: 'robotWantsAddress' },
  19024: { code: 'robotWantsKeyword' },
};

/** A relay may have a `code` of its own, such as 1 or 200 for success, so only these are Feishu's. */
const FEISHU_REFUSAL = /^(9499|11232|19\d{3})$/;

/** Undefined if the robot took the message. */
export function refusalIn(
  { status, text, retryAfterMs }: Answer,
  format: RobotFormat,
): Refusal | undefined {
  const code = codeIn(text, format);
  if (code === 0 && status >= 200 && status < 300) return undefined;
  // Feishu gives 9499 for a bad body too.
  const isBusy = BUSY_CODES.includes(code) || (code === 9499 && /too many request/i.test(text));
  const isTemporary = isBusy || status === 429 || status >= 500;
  const hint: Message = isTemporary
    ? { code: 'robotBusy' }
    : (HINTS[code] ?? { code: 'robotUrlWrong' });
  return { code: code ? String(code) : `HTTP ${status}`, hint, isTemporary, retryAfterMs };
}

/** 0 for success, and NaN if the code that the format promises is missing. */
function codeIn(text: string, format: RobotFormat): number {
  const fields = fieldsIn(text);
  const errcode = parseInt(String(fields.errcode));
  const code = parseInt(String(fields.code ?? fields.StatusCode));
  // A relay passes on its vendor's refusal, whichever format it was sent.
  if (errcode && errcode !== 200) return errcode;
  if (FEISHU_REFUSAL.test(String(code))) return code;
  return { dingtalk: errcode, wecom: errcode, feishu: code, slack: 0 }[format];
}

function fieldsIn(json: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(json) } as Record<string, unknown>;
  } catch {
    return {};
  }
}
