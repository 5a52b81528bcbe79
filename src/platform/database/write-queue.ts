import { OutageError } from './database.js';

const MAX_BATCH = 128;

interface Waiting<Job, Result> {
  job: Job;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/**
 * Commits together whatever is waiting, and never waits to fill a batch: a lone job goes at once,
 * and under load many share one sync to disk.
 */
export class WriteQueue<Job, Result> {
  private readonly waiting: Waiting<Job, Result>[] = [];
  private isDraining = false;
  private unanswered = 0;

  /**
   * @param commit Does all the jobs or none, and returns a result for each. Along the way it may
   *   call `latecomers` to take on those that have arrived since it began.
   * @param goesAlone Marks a job that must not run twice, as a job in a failed batch does.
   */
  constructor(
    private readonly commit: (jobs: Job[], latecomers: () => Job[]) => Promise<Result[]>,
    private readonly goesAlone: (job: Job) => boolean = () => false,
  ) {}

  /** The jobs that are waiting or being committed. */
  get depth(): number {
    return this.unanswered;
  }

  async add(job: Job): Promise<Result> {
    this.unanswered += 1;
    try {
      return await new Promise((resolve, reject) => {
        this.waiting.push({ job, resolve, reject });
        if (!this.isDraining) void this.drain();
      });
    } finally {
      this.unanswered -= 1;
    }
  }

  private async drain(): Promise<void> {
    this.isDraining = true;
    for (let first = this.waiting.shift(); first; first = this.waiting.shift()) {
      const batch = [first];
      const room = this.goesAlone(first.job) ? 1 : MAX_BATCH;
      const topUp = (): Job[] => this.moveInto(batch, room);
      topUp();
      await this.settle(batch, topUp).catch((outage: unknown) => {
        for (const entry of [...batch, ...this.waiting.splice(0)]) entry.reject(outage);
      });
    }
    this.isDraining = false;
  }

  /** Takes waiting jobs in their order, up to the first that goes alone. */
  private moveInto(batch: Waiting<Job, Result>[], room: number): Job[] {
    const end = this.waiting.findIndex(
      ({ job }, index) => batch.length + index >= room || this.goesAlone(job),
    );
    const moved = this.waiting.splice(0, end === -1 ? Infinity : end);
    batch.push(...moved);
    return moved.map(({ job }) => job);
  }

  /** Throws only for an outage, which no waiting job would get past. */
  private async settle(batch: Waiting<Job, Result>[], latecomers: () => Job[]): Promise<void> {
    try {
      const jobs = batch.map(({ job }) => job);
      const results = await this.commit(jobs, latecomers);
      results.forEach((result, index) => batch[index]?.resolve(result));
    } catch (error) {
      if (error instanceof OutageError) throw error;
      if (batch.length === 1) batch[0]?.reject(error);
      // One by one, only the job at fault fails.
      else for (const entry of batch) await this.settle([entry], () => []);
    }
  }
}
