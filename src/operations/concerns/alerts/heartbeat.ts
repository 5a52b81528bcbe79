import { Injectable, Logger, type OnApplicationBootstrap } from '@nestjs/common';
import { messageOf } from '../../../platform/common/errors.js';
import { Settings } from '../../../platform/config/settings.js';
import { Database } from '../../../platform/database/database.js';
import { Scheduler } from '../../../platform/database/scheduler.js';
import { callUrl } from './call-url.js';

const BEAT_MS = 60_000;

/** A service that cannot open its port has ended by then, so restarts in a loop do not pass for life. */
const FIRST_BEAT_MS = 1000;

/** A sign of life for an outside monitor, since a dead service sends no alert. */
@Injectable()
export class Heartbeat implements OnApplicationBootstrap {
  private readonly logger = new Logger('Heartbeat');

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly scheduler: Scheduler,
  ) {}

  onApplicationBootstrap(): void {
    if (this.settings.heartbeatUrl)
      this.scheduler.repeat(() => this.beat().then(() => BEAT_MS), FIRST_BEAT_MS);
  }

  async beat(): Promise<void> {
    const { signal } = this.scheduler;
    try {
      await this.database.probe();
      const { status } = await callUrl(this.settings.heartbeatUrl ?? '', { signal });
      if (status >= 300) throw new Error(`The monitor answered HTTP ${status}`);
    } catch (error) {
      if (!signal.aborted) this.logger.warn({ message: 'No heartbeat', cause: messageOf(error) });
    }
  }
}
