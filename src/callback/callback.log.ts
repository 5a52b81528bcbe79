import { Injectable, Logger, type OnModuleInit } from '@nestjs/common';
import type { Request } from 'express';
import { Subject } from 'rxjs';
import { excerpt } from '../common/text.js';
import { ProtocolSettings } from '../config/protocol.settings.js';
import type { OneAccessError } from '../protocol/oneaccess.error.js';
import type { Outcome } from '../recording/incoming.interface.js';

const REFUSALS_KEPT = 100;

export interface CallbackEntry {
  /** Null if the request was refused before its envelope was read. */
  type: string | null;
  /** The record's id, where it is known. */
  id: string | null;
  code: string;
  durationMs: number | undefined;
}

export interface Refusal {
  /** Counts up within this process. */
  id: number;
  at: string;
  type: string | null;
  subjectId: string | null;
  code: string;
  /** The message that the caller got. */
  cause: string;
  hint: string | null;
}

interface Trace {
  startedAt?: number;
  subjectId?: string | null;
}

/** Writes one line for each callback, and remembers the latest refusals. */
@Injectable()
export class CallbackLog implements OnModuleInit {
  readonly entries = new Subject<CallbackEntry>();
  /** Newest first. */
  readonly refusals: Refusal[] = [];
  /** When a signed callback last reached this process while signing was off. */
  lastUncheckedSignatureAt: string | null = null;
  private readonly logger = new Logger('Callback');
  private readonly traces = new WeakMap<object, Trace>();

  constructor(private readonly settings: ProtocolSettings) {}

  onModuleInit(): void {
    const { warnings, doubts } = this.settings;
    for (const warning of [...warnings, ...doubts]) this.logger.warn(warning);
  }

  signatureUnchecked(): void {
    if (!this.lastUncheckedSignatureAt) {
      this.logger.warn(
        "OneAccess's callbacks are signed, but ONEACCESS_SIGNATURE_KEY is empty, so nothing checks them. Set it. Under Compose, put a key with a $ in single quotes",
      );
    }
    this.lastUncheckedSignatureAt = new Date().toISOString();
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

  refused(request: Request, { code, message: cause, hint }: OneAccessError, stack?: string): void {
    const entry = this.finish(request, code);
    const at = new Date().toISOString();
    const { type, id: subjectId } = entry;
    const id = (this.refusals[0]?.id ?? 0) + 1;
    this.refusals.unshift({ id, at, type, subjectId, code, cause, hint: hint ?? null });
    this.refusals.splice(REFUSALS_KEPT);
    const level = code === '500' ? 'error' : 'warn';
    this.logger[level]({ message: 'Callback refused', ...entry, cause, hint, stack });
  }

  private finish(request: Request, code: string, subjectId?: string | null): CallbackEntry {
    const { startedAt, subjectId: named } = this.traces.get(request) ?? {};
    const { eventType } = Object(request.body) as { eventType?: unknown };
    const entry = {
      type: typeof eventType === 'string' ? excerpt(eventType.trim()) : null,
      id: subjectId ?? named ?? null,
      code,
      durationMs: startedAt && Math.round((performance.now() - startedAt) * 10) / 10,
    };
    this.entries.next(entry);
    return entry;
  }
}
