import { Inject, Injectable, Logger, type OnModuleInit, Optional } from '@nestjs/common';
import type { Request } from 'express';
import { Subject } from 'rxjs';
import { bearerTokenOf } from '../../platform/common/bearer-token.js';
import type { JsonObject } from '../../platform/common/json.js';
import { inWords } from '../../platform/common/messages/message.js';
import { excerpt } from '../../platform/common/text.js';
import { ProtocolSettings } from '../../platform/config/protocol.settings.js';
import { MUST_FAIL } from '../../protocol/envelope.js';
import { codedHintOf } from '../../protocol/hinted.error.js';
import type { OneAccessError } from '../../protocol/oneaccess.error.js';
import { parseJsonObject } from '../../protocol/parse-json.js';
import { type RefusalFacts, RefusalStore } from '../../records/refusals/refusal.store.js';
import { identifiersIn } from '../events/identifiers.js';
import { toFlag } from '../events/payload.decorators.js';
import type { Outcome } from '../recording/incoming.interface.js';
import { hasToken } from './request/authenticate.js';

export interface CallbackEntry {
  /** Null if the request was refused before its envelope was read. */
  type: string | null;
  /** The record's id, where it is known. */
  id: string | null;
  code: string;
  durationMs: number | undefined;
}

interface Trace {
  startedAt?: number;
  /** The message, once it is opened. */
  text?: string;
}

/** Writes one line for each callback, and has each refusal kept. */
@Injectable()
export class CallbackLog implements OnModuleInit {
  readonly entries = new Subject<CallbackEntry>();
  private readonly logger = new Logger('Callback');
  private readonly traces = new WeakMap<object, Trace>();

  constructor(
    private readonly settings: ProtocolSettings,
    /** Absent under `OneAccessProtocolModule`, which stores nothing. */
    @Optional() @Inject(RefusalStore) private readonly store?: RefusalStore,
  ) {}

  onModuleInit(): void {
    const { warnings, doubts } = this.settings;
    for (const warning of [...warnings.map((one) => inWords(one)), ...doubts])
      this.logger.warn(warning);
  }

  /** Notes what the request's line should say, whichever way it ends. */
  note(request: object, facts: Trace): void {
    this.traces.set(request, { ...this.traces.get(request), ...facts });
  }

  accepted(request: Request, { subjectId, isDuplicate }: Outcome): void {
    const entry = this.finish(request, '200', subjectId);
    this.logger.log({
      message: 'Callback accepted',
      ...entry,
      duplicate: isDuplicate || undefined,
    });
  }

  refused(request: Request, error: OneAccessError, stack?: string): void {
    const { code, message: cause, hint } = error;
    const message = messageIn(this.traces.get(request)?.text);
    const { id, username, code: key } = identifiersIn(message);
    const type = typeOf(request);
    // The id in a create is not ours, and names no record.
    const subjectId = type?.startsWith('CREATE_') ? null : (id ?? null);
    const entry = this.finish(request, code, subjectId);
    const facts: RefusalFacts = {
      type,
      subjectId,
      username: (type?.endsWith('_USER') ? username : null) ?? null,
      organizationCode: (type?.endsWith('_ORGANIZATION') ? key : null) ?? null,
      disables: toFlag(message.disabled) === true,
      code,
      cause: excerpt(cause, 1000),
      codedHint:
        codedHintOf(error) ?? (hint ? { code: 'unexpected', cause: excerpt(hint, 1200) } : null),
    };
    const keep = hasToken(request, this.settings) ? 'add' : 'addWithoutToken';
    if (!isMeantToFail(request)) this.store?.[keep](facts);
    const level = code === '500' ? 'error' : 'warn';
    this.logger[level]({ message: 'Callback refused', ...entry, cause, hint, stack });
  }

  private finish(request: Request, code: string, id: string | null): CallbackEntry {
    const { startedAt } = this.traces.get(request) ?? {};
    const entry = {
      type: typeOf(request),
      id,
      code,
      durationMs: startedAt && Math.round((performance.now() - startedAt) * 10) / 10,
    };
    this.entries.next(entry);
    return entry;
  }
}

/** `check` marks its bad requests. Without the right token, the body is not read. */
function isMeantToFail(request: Request): boolean {
  const { nonce = bearerTokenOf(request) } = Object(request.body) as { nonce?: unknown };
  return typeof nonce === 'string' && nonce.startsWith(MUST_FAIL);
}

function typeOf({ body }: Request): string | null {
  const { eventType } = Object(body) as { eventType?: unknown };
  return typeof eventType === 'string' ? excerpt(eventType.trim()) : null;
}

function messageIn(text = ''): JsonObject {
  try {
    return parseJsonObject(text, 'data');
  } catch {
    return {};
  }
}
