/** Runs a step again and again until it is stopped, never two at once. */
export class BackgroundLoop {
  private isStopped = false;
  private isWoken = false;
  private endPause: (() => void) | undefined;
  private finished: Promise<void> = Promise.resolve();

  /** @param step Returns how many milliseconds to pause for. It handles its own errors. */
  constructor(private readonly step: () => Promise<number>) {}

  get stopped(): boolean {
    return this.isStopped;
  }

  start(delayMs = 0): void {
    this.finished = delayMs > 0 ? this.pause(delayMs).then(() => this.run()) : this.run();
  }

  /** Cuts the pause short. During a step, it cancels the pause that would follow. */
  wake(): void {
    this.isWoken = true;
    this.endPause?.();
  }

  /** Resolves when the step under way has ended. */
  stop(): Promise<void> {
    this.isStopped = true;
    this.wake();
    return this.finished;
  }

  private async run(): Promise<void> {
    while (!this.isStopped) {
      this.isWoken = false;
      await this.pause(await this.step());
    }
  }

  private async pause(milliseconds: number): Promise<void> {
    if (this.isWoken || milliseconds === 0) return;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.endPause = resolve;
      timer = setTimeout(resolve, milliseconds).unref();
    });
    clearTimeout(timer);
  }
}
