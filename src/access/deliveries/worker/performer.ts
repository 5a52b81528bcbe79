import type { AfterCommitContext } from '../../handlers/handler.interface.js';
import type { Handler } from '../../handlers/handler.js';
import { type Invocation, invoke } from '../../handlers/invoke.js';
import type { Job } from '../jobs/job.reader.js';
import type { Result } from '../queue/delivery.store.js';

export type Call = Invocation & { context: AfterCommitContext };

/** Makes one attempt at a delivery. The provider of this token is `AccountKeeper`, which extends it. */
export class Performer {
  async perform(handler: Handler, { event }: Job, call: Call): Promise<Result> {
    await invoke(handler, () => handler.handle?.({ ...event }, call.context), call);
    return { outcome: 'done' };
  }
}

/** The attempt has failed although the system works, so it is no reason to slow the other deliveries. */
export class PartialFailure extends Error {}
