// Compiled by types.system.ts, and never run. Each marked line must fail to compile.
import {
  defineHandler,
  OnOneAccessEvent,
  type OneAccessEvent,
  type OneAccessHandler,
} from 'oneaccess-receiver';
import { handlerContext, organizationEvent, userEvent } from 'oneaccess-receiver/testing';

const mover = defineHandler({
  name: 'a',
  on: ['USER_MOVED', 'USER_ACTIVATED'],
  handle: async ({ record }, { attempt }) => record.username.repeat(attempt),
});

export const result: Promise<string> = mover.handle(userEvent({ record: {} }), handlerContext());
// @ts-expect-error it is not on organizations
void mover.handle(organizationEvent({ record: {} }), handlerContext());
// @ts-expect-error a user has no such field
userEvent({ record: { department: 'x' } });

export const handlers: OneAccessHandler[] = [
  mover,
  defineHandler({ name: 'b', on: 'USER_MOVED', handle: ({ previous }) => previous.username }),
  defineHandler({
    name: 'c',
    on: '*',
    handle: (event) => event.type === 'CREATE_USER' && event.record.email,
  }),
  defineHandler({
    name: 'd',
    on: 'USER_ACTIVATED',
    phase: 'before-commit',
    handle: ({ payload }, { manager }) => manager.query('', [payload.password]),
  }),
  defineHandler({
    name: 'e',
    on: ['CREATE_GROUP'],
    newType: true,
    phase: 'before-commit',
    handle: ({ payload }) => payload.anything,
  }),
  defineHandler({ name: 'f', on: '*', forward: { url: '', secret: '' } }),
  { name: 'g', on: 'USER_DEACTIVATED', handle: ({ previous }) => previous?.email },
  { name: 'h', on: ['USER_MOVED'], forward: { url: '', secret: '' } },
];

export function asks({ changed }: OneAccessEvent, anyName: string) {
  // @ts-expect-error an extension attribute is in changedAttributes
  changed.includes('departmentId');
  return changed.includes('organizationIds') || changed.includes(anyName);
}

// @ts-expect-error a leaver may have been deleted
defineHandler({ name: 'a', on: 'USER_DEACTIVATED', handle: ({ record }) => record.id });
defineHandler({
  name: 'a',
  on: ['USER_MOVED', 'CREATE_ORGANIZATION'],
  // @ts-expect-error one of the list is no user event
  handle: (e) => e.record.email,
});
// @ts-expect-error a mistyped name
defineHandler({ name: 'a', on: ['USER_LEFT'], handle: () => undefined });
// @ts-expect-error there is no transaction after the commit
defineHandler({ name: 'a', on: '*', handle: (_, { manager }) => manager });
// @ts-expect-error a target needs its secret
defineHandler({ name: 'a', on: '*', forward: { url: '' } });

export class Decorated {
  @OnOneAccessEvent('USER_DEACTIVATED', { name: 'a' })
  revoke(event: OneAccessEvent<'USER_DEACTIVATED'>) {
    return event.subjectId;
  }

  // @ts-expect-error a leaver may be disabled instead
  @OnOneAccessEvent('USER_DEACTIVATED', { name: 'b' })
  narrow(event: OneAccessEvent<'DELETE_USER'>) {
    return event;
  }
}
