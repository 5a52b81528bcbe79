import type { DeliveryEntity } from '../queue/delivery.entity.js';

/** Well above the calls that can be running, or done but not yet recorded, at a death. */
const WATCHED_CALLS = 500;

/** With the first death, which nothing noted, that makes three. */
const MAX_NOTED_DEATHS = 2;

/** The end of the last suspect's turn. A death takes the whole process, so all handlers share it. */
let lastTurn: Promise<unknown> = Promise.resolve();

/**
 * Finds a delivery that kills the process, at no cost to ordinary ones. Only after a death are
 * calls noted before they begin. Those that a second death cuts off are suspects, and run one at a
 * time, so that a third has a single cause.
 */
export class CrashWatch {
  private callsToWatch: number;

  constructor(followsDeath: boolean) {
    this.callsToWatch = followsDeath ? WATCHED_CALLS : 0;
  }

  /** Whatever was running at the death has been through. */
  standDown(): void {
    this.callsToWatch = 0;
  }

  /** Whether to note this call before it begins. */
  watches({ deaths }: DeliveryEntity): boolean {
    this.callsToWatch -= 1;
    return this.callsToWatch >= 0 || deaths > 0;
  }

  isCulprit({ deaths }: DeliveryEntity): boolean {
    return deaths >= MAX_NOTED_DEATHS;
  }

  inTurn<T>({ deaths }: DeliveryEntity, work: () => Promise<T>): Promise<T> {
    if (deaths === 0) return work();
    const turn = lastTurn.then(work);
    lastTurn = turn.catch(() => undefined);
    return turn;
  }
}
