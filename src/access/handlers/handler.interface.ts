import type { Logger } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { RefusalCode } from '../../protocol/oneaccess.error.js';
import type { DirectoryService } from '../../records/directory/directory.service.js';
import type {
  OneAccessEvent,
  OneAccessEventType,
  OneAccessTransition,
} from '../../records/journal/event.js';

/** `DirectoryService`'s methods, all of which read. */
export type DirectoryReader = Pick<DirectoryService, keyof DirectoryService>;

export interface AfterCommitContext {
  /** 1 on the first try. */
  attempt: number;
  /** Aborted when the handler times out, or the service stops waiting for it. */
  signal: AbortSignal;
  logger: Logger;
  /**
   * The directory as it is now, which may be newer than the event.
   *
   * @example const path = await directory.ancestors(event.record.organizationId);
   */
  directory: DirectoryReader;
}

export interface BeforeCommitContext {
  /** The event's transaction. It refuses queries once the handler has ended or timed out. */
  manager: EntityManager;
  /** Refuses the event, with a message that OneAccess shows to its administrator. */
  reject: (code: RefusalCode, message: string) => never;
  logger: Logger;
}

/** An event not yet written: it has no `sequence`, and its payload still has the secret fields. */
export type BeforeCommitEvent<Type extends string = OneAccessEventType> = Unwritten<
  OneAccessEvent<Type>
>;

type Unwritten<Event> = Event extends unknown
  ? Omit<Event, 'sequence'> & { payload: { password?: string | null } }
  : never;

/** What `on` can name without `newType`. */
export type KnownName = OneAccessEventType | OneAccessTransition;

export type Selector<Name extends string> = Name | readonly Name[];

export type Selected<On extends Selector<string>> = On extends '*'
  ? OneAccessEventType
  : On extends readonly string[]
    ? On[number]
    : On;

export interface ForwardTarget {
  url: string;
  /** Base64 of 16 bytes or more, with or without `whsec_`. */
  secret: string;
  /** Signs as well, during a rotation. */
  previousSecret?: string;
}

export interface AfterCommitOptions {
  /** Unique, and stable across releases: deliveries are stored under it. */
  name: string;
  phase?: 'after-commit';
  /** In milliseconds. @default 30000 */
  timeout?: number;
  /** How many records it may work on at once. @default 1 */
  concurrency?: number;
}

export interface BeforeCommitOptions {
  name: string;
  phase: 'before-commit';
  /** In milliseconds, 10000 at most: every other event waits meanwhile. @default 3000 */
  timeout?: number;
}

export type HandlerOptions = AfterCommitOptions | BeforeCommitOptions;

/** Declares that a type which the receiver does not know is meant, and is no typing mistake. */
export interface NewType {
  newType: true;
}

export type AfterCommitHandle<Type extends string> = (
  event: OneAccessEvent<Type>,
  context: AfterCommitContext,
) => unknown;

export type BeforeCommitHandle<Type extends string> = (
  event: BeforeCommitEvent<Type>,
  context: BeforeCommitContext,
) => unknown;

type HandlerOf<On, Type extends string> =
  | (AfterCommitOptions & { on: On; handle: AfterCommitHandle<Type> })
  | (BeforeCommitOptions & { on: On; handle: BeforeCommitHandle<Type> });

/** A handler as a plain object. One name in `on` decides the event's type; for a list, see `defineHandler`. */
export type OneAccessHandler =
  | ({ newType?: false } & (
      | { [Name in KnownName]: HandlerOf<Name, Name> }[KnownName]
      | HandlerOf<'*' | readonly KnownName[], OneAccessEventType>
      | (AfterCommitOptions & {
          on: '*' | Selector<KnownName>;
          forward: ForwardTarget;
          handle?: never;
        })
    ))
  | (NewType & HandlerOf<string | readonly string[], string>);
