// The one vocabulary for who is active, in headers and in cells.
import { headerKey, words } from './header.js';

const ACTIVE =
  words(`active enabled enable activated normal valid employed current probation onleave
  在职 在岗 启用 正常 有效 激活 正式 试用 试用期 实习 转正 待离职 休假 未禁用 未停用 未离职`);
const INACTIVE = words(`inactive disabled disable deactivated suspended blocked terminated resigned
  retired left leaver former dismissed withdrawn deleted deprovisioned offboarded banned ldapblocked
  离职 禁用 停用 无效 失效 冻结 注销 删除 退休 辞职 辞退 解聘 开除 不在职 未启用`);
const YES = words('true yes y 1 是');
const NO = words('false no n 0 否');

/** `account` in `accountEnabled`, or 是否 in 是否禁用. */
const HEADER_START =
  /^(is|account|user|employee|employment|worker|staff|hr|是否|已|[账帐][号户]|用户|员工|人员|雇佣|任职)+/;

/** The flag in Active Directory's userLinkControl: 512 is an active account, 514 a disabled one. */
const ACCOUNT_DISABLED = 2;

/** What a yes means in a column. Under `status`, 1 and 0 mean either, depending on the system. */
export type StatusKind = 'disabled' | 'enabled' | 'status' | 'userLinkControl';

const DISABLED_HEADERS = words(`disabled disable inactive deactivated suspended terminated deleted
  blocked blockcredential blocksignin signinblocked 禁用 停用 离职 冻结 注销`);

/** @param values The column's cells. They tell whether `State` is a status or a place. */
export function statusKindOf(header: string, values: string[] = []): StatusKind | undefined {
  const key = headerKey(header).replace(/[([【].*[)\]】]$/, '');
  if (key === 'useraccountcontrol') return 'userLinkControl';
  if (key === 'state') return values.some(isStatusWord) ? 'status' : undefined;
  const word = key.replace(HEADER_START, '');
  if (word === 'status' || word === '状态' || /^(account|user)state$/.test(key)) return 'status';
  const subject = word.replace(/(status|flag|状态|标志)$/, '');
  if (DISABLED_HEADERS.includes(subject)) return 'disabled';
  return /^(enabled?|active|启用|在职|有效)$/.test(subject) ? 'enabled' : undefined;
}

/** Whether a value says that someone is inactive. Undefined if that cannot be told. */
export function saysInactive(kind: StatusKind, value: string): boolean | undefined {
  // A minus sign is not a mark to drop, since -1 is not 1.
  if (/^-\d/.test(value)) return undefined;
  const word = wordIn(value);
  if (INACTIVE.includes(word)) return true;
  if (ACTIVE.includes(word)) return false;
  const isNumber = /^\d+$/.test(word);
  if (kind === 'userLinkControl')
    return isNumber ? (Number(word) & ACCOUNT_DISABLED) !== 0 : undefined;
  if (kind === 'status' && isNumber) return undefined;
  if (YES.includes(word)) return kind === 'disabled';
  return NO.includes(word) ? kind !== 'disabled' : undefined;
}

function isStatusWord(value: string): boolean {
  const word = wordIn(value);
  return ACTIVE.includes(word) || INACTIVE.includes(word);
}

function wordIn(value: string): string {
  return headerKey(value).replace(/^已|\.0+$/g, '');
}
