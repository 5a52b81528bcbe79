import { Logger } from '@nestjs/common';
import { isObject } from '../../platform/common/json.js';
import { excerpt } from '../../platform/common/text.js';
import { EVENT_TYPES, TRANSITIONS } from '../../records/journal/event.js';
import { AccountSystem } from './account-system.js';
import { forwardingHandler } from './forward.handler.js';

export type Phase = 'before-commit' | 'after-commit';

/** A handler's definition once it is checked, wherever it came from. */
export interface Handler {
  name: string;
  phase: Phase;
  /** Event types, transitions, or `*`. */
  on: readonly string[];
  /** Those of them that the receiver does not know. */
  newTypes: readonly string[];
  timeout: number;
  concurrency: number;
  logger: Logger;
  /** It has either this or a `system`. */
  handle?(event: object, context: object): unknown;
  system?: AccountSystem;
  keepsAccounts: boolean;
  /** Whether it is a Nest application's option or provider, which no command can load. */
  isInApplication?: boolean;
}

const KEYS = ['name', 'on', 'handle', 'phase', 'timeout', 'concurrency', 'newType', 'forward'];
const ACCOUNTS_KEYS = ['name', 'accounts', 'ignore', 'phase', 'timeout', 'concurrency'];
const KNOWN_NAMES = [...EVENT_TYPES, ...TRANSITIONS];

const LIMITS = {
  'after-commit': { defaultTimeout: 30_000, maxTimeout: 3_600_000, maxConcurrency: 100 },
  'before-commit': { defaultTimeout: 3000, maxTimeout: 10_000, maxConcurrency: 1 },
};

/** Checks everything, since a handler file is JavaScript that no compiler has seen. */
export function toHandler(definition: unknown): Handler {
  if (!isObject(definition)) throw new Error('must be an object with name, on and handle');
  if (definition.forward !== undefined) return toHandler(forwardingHandler(definition));
  const { name, phase = 'after-commit' } = definition;
  const keepsAccounts = definition.accounts !== undefined;
  const keys = keepsAccounts ? ACCOUNTS_KEYS : KEYS;
  const stray = Object.keys(definition).find((key) => !keys.includes(key));
  if (stray) throw new Error(`has the unknown option "${stray}"; there are ${keys.join(', ')}`);
  if (!isName(name)) throw new Error('needs a name of 1 to 100 characters');
  if (phase !== 'after-commit' && phase !== 'before-commit') {
    throw new Error("needs a phase of 'after-commit' or 'before-commit'");
  }
  const limits = LIMITS[phase];
  const { timeout = limits.defaultTimeout, concurrency = 1 } = definition;
  return {
    name,
    phase,
    keepsAccounts,
    ...(keepsAccounts ? accountsWork(definition) : eventWork(definition)),
    timeout: wholeNumber('timeout (in milliseconds)', timeout, limits.maxTimeout),
    concurrency: wholeNumber('concurrency', concurrency, limits.maxConcurrency),
    logger: new Logger(name),
  };
}

type Work = Pick<Handler, 'on' | 'newTypes' | 'handle' | 'system'>;

function eventWork(definition: Record<string, unknown>): Work {
  const { handle } = definition;
  if (typeof handle !== 'function') throw new Error('needs a handle function, or a forward target');
  return { ...selection(definition), handle: handle.bind(definition) as Handler['handle'] };
}

/** An organization's event may change what those beneath it are due. */
function accountsWork({ accounts, ignore, phase }: Record<string, unknown>): Work {
  if (phase === 'before-commit') throw new Error('can only keep accounts after the commit');
  const on = EVENT_TYPES.filter((type) => type !== 'DELETE_ORGANIZATION');
  return { on, newTypes: [], system: new AccountSystem(accounts, ignore) };
}

function selection({ on, newType }: Record<string, unknown>): Pick<Handler, 'on' | 'newTypes'> {
  const types: unknown[] = [on].flat();
  if (types.length === 0 || !types.every(isName)) {
    throw new Error("needs `on` to be an event type, a list of them, or '*'");
  }
  if (types.includes('CHECK_URL')) throw new Error('is on CHECK_URL, which reaches no handler');
  const newTypes = types.filter((type) => type !== '*' && !KNOWN_NAMES.includes(type));
  if (newTypes.length > 0 && newType !== true) {
    throw new Error(
      `is on the unknown type ${newTypes.join(', ')}. Use one of ${KNOWN_NAMES.join(', ')}, or set newType: true`,
    );
  }
  return { on: types, newTypes };
}

function isName(value: unknown): value is string {
  return typeof value === 'string' && value !== '' && value === excerpt(value, 100);
}

function wholeNumber(option: string, value: unknown, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= max) {
    return value;
  }
  throw new Error(`needs ${option} to be a whole number from 1 to ${max}`);
}
