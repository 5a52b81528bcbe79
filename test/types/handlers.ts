// Compiled by types.system.ts, and never run. Each marked line must fail to compile.
import {
  OnOneAccessEvent,
  type BeforeCommitEvent,
  type OneAccessEvent,
  type OneAccessHandler,
} from '../../src/index.js';

export const handlers: OneAccessHandler[] = [
  {
    name: 'a',
    on: 'CREATE_USER',
    handle: (event, { attempt }) => event.payload.username.repeat(attempt),
  },
  {
    name: 'b',
    on: 'CREATE_USER',
    phase: 'before-commit',
    handle: (event, { manager }) => manager.query('', [event.payload.password]),
  },
  {
    name: 'c',
    on: '*',
    handle: (event) => event.type === 'UPDATE_ORGANIZATION' && event.record.parentId,
  },
  {
    name: 'd',
    on: ['CREATE_USER', 'DELETE_USER'],
    handle: (event: OneAccessEvent) => event.subjectId.length,
  },
  {
    name: 'e',
    on: 'CREATE_GROUP',
    newType: true,
    phase: 'before-commit',
    handle: (event) => event.payload.anything,
  },
  // @ts-expect-error a delete's payload has only the id
  { name: 'f', on: 'DELETE_USER', handle: (event) => event.payload.username },
  // @ts-expect-error an organization has no email
  { name: 'g', on: 'CREATE_ORGANIZATION', handle: (event) => event.payload.email },
  // @ts-expect-error secrets are gone after the commit
  { name: 'h', on: 'CREATE_USER', handle: (event) => event.payload.password },
  // @ts-expect-error there is no sequence before the commit
  { name: 'i', on: 'CREATE_USER', phase: 'before-commit', handle: (event) => event.sequence },
  // @ts-expect-error a delete leaves no record
  { name: 'j', on: 'DELETE_USER', handle: (event) => event.record.id },
  // @ts-expect-error a mistyped event type
  { name: 'k', on: 'DELETE_USRE', handle: () => undefined },
];

export class Decorated {
  @OnOneAccessEvent('DELETE_USER', { name: 'a' })
  revoke(event: OneAccessEvent<'DELETE_USER'>) {
    return event.previous?.username;
  }

  @OnOneAccessEvent('*', { name: 'b', concurrency: 4 })
  all(event: OneAccessEvent) {
    return event.sequence;
  }

  @OnOneAccessEvent('CREATE_GROUP', { name: 'c', phase: 'before-commit', newType: true })
  group(event: BeforeCommitEvent<'CREATE_GROUP'>) {
    return event.payload.anything;
  }

  // @ts-expect-error the method takes another type
  @OnOneAccessEvent('DELETE_USER', { name: 'd' })
  mismatched(event: OneAccessEvent<'CREATE_USER'>) {
    return event;
  }

  // @ts-expect-error the method takes only one of the types
  @OnOneAccessEvent(['CREATE_USER', 'DELETE_USER'], { name: 'e' })
  narrow(event: OneAccessEvent<'CREATE_USER'>) {
    return event;
  }

  // @ts-expect-error the method takes the other phase's event
  @OnOneAccessEvent('CREATE_USER', { name: 'f', phase: 'before-commit' })
  early(event: OneAccessEvent<'CREATE_USER'>) {
    return event;
  }

  // @ts-expect-error a mistyped event type
  @OnOneAccessEvent('DELETE_USRE', { name: 'g' })
  mistyped() {}
}
