import { Injectable, Logger } from '@nestjs/common';
import { CodedError } from '../../platform/common/errors.js';
import { letOthersWrite } from '../../platform/database/transaction.js';
import { beginEntries, type Ending, endingOf } from '../../records/trail/trail.writer.js';
import { ActionServices } from './action-services.js';
import type { Action, Asker } from './action.js';
import { validated } from './input/validated.js';

/** A viewer asked for an action. */
export class RoleError extends CodedError {}

/** The one way to act: it checks the role, validates, writes the trail, runs, and notes the outcome. */
@Injectable()
export class Actions {
  private readonly logger = new Logger('Actions');

  constructor(private readonly services: ActionServices) {}

  async perform<Input extends object, Result, Attachment>(
    action: Action<Input, Result, Attachment>,
    asker: Asker,
    given: object,
    attachment?: Attachment,
  ): Promise<Result> {
    const result = await (await this.start(action, asker, given, attachment)).result;
    await action.afterwards?.(this.services);
    return result;
  }

  /** Goes on past an input that is refused. None is performed unless all are valid. */
  async performEach<Input extends object, Result>(
    action: Action<Input, Result>,
    asker: Asker,
    all: readonly object[],
    onRefusal: (input: Input, error: CodedError) => void,
  ): Promise<Result[]> {
    const results: Result[] = [];
    try {
      for (const input of all.map((given) => validated(action.input, given))) {
        try {
          results.push(await (await this.start(action, asker, input)).result);
        } catch (error) {
          if (!(error instanceof CodedError)) throw error;
          onRefusal(input, error);
        }
        await letOthersWrite();
      }
    } finally {
      if (results.length > 0) await action.afterwards?.(this.services);
    }
    return results;
  }

  /** Resolves once the work has begun. */
  async start<Input extends object, Result, Attachment>(
    action: Action<Input, Result, Attachment>,
    { role, ...actor }: Asker,
    given: object,
    attachment?: Attachment,
  ): Promise<{ result: Promise<Result> }> {
    const { services } = this;
    if (role !== 'operator') throw new RoleError({ code: 'viewerCannotAct' });
    const input = validated(action.input, given);
    const subjects = (await action.subjects?.(input, services)) ?? [{}];
    const entries = subjects.map((subject) => ({ ...actor, action: action.name, ...subject }));
    const end = await beginEntries(services.database, entries);

    const finish = (ending: Ending): Promise<void> => {
      const facts = { actor: actor.actor, action: action.name, outcome: ending.outcome };
      this.logger.log({ message: 'An operator acted', ...facts, handler: subjects[0]?.handler });
      return end(ending);
    };
    const fail = async (error: unknown): Promise<never> => {
      await finish(endingOf(error));
      throw error;
    };
    await action.check?.(input, services).catch(fail);
    const result = action.run(input, services, attachment as Attachment).then(async (value) => {
      await finish({ outcome: 'done', ...action.ending?.(value) });
      return value;
    }, fail);
    return { result };
  }
}
