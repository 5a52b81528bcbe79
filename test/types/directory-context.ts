// Compiled by types.system.ts, and never run. Each marked line must fail to compile.
import {
  defineHandler,
  OnOneAccessEvent,
  type AfterCommitContext,
  type OneAccessEvent,
} from 'oneaccess-receiver';
import { handlerContext, userEvent } from 'oneaccess-receiver/testing';

const joiner = defineHandler({
  name: 'a',
  on: 'USER_ACTIVATED',
  handle: async ({ record }, { directory }) =>
    (await directory.ancestors(record.organizationId ?? '')).map(({ name }) => name),
});

defineHandler({
  name: 'a',
  on: '*',
  phase: 'before-commit',
  // @ts-expect-error before the commit, the transaction is the way to read
  handle: (_, { directory }) => directory,
});

export class Decorated {
  @OnOneAccessEvent('USER_ACTIVATED', { name: 'a' })
  join(
    { subjectId }: OneAccessEvent<'USER_ACTIVATED'>,
    { directory }: Required<AfterCommitContext>,
  ) {
    return directory.getUser(subjectId);
  }

  @OnOneAccessEvent('USER_ACTIVATED', { name: 'b' })
  count(_: OneAccessEvent<'USER_ACTIVATED'>, { directory }: AfterCommitContext) {
    return directory.count();
  }
}

const event = userEvent({ record: {} });

// A test gives only the methods that its handler calls.
const context = handlerContext({ directory: { ancestors: async () => [] } });
export const path: Promise<string[]> = joiner.handle(event, context);
void new Decorated().join(event, context);
// @ts-expect-error an ancestor is an organization
handlerContext({ directory: { ancestors: async () => ['Sales'] } });
// @ts-expect-error the directory has no such method
handlerContext({ directory: { deleteUser: async () => undefined } });
