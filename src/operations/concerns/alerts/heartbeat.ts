import {
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { BackgroundLoop } from '../../../platform/common/background-loop.js';
import { messageOf } from '../../../platform/common/errors.js';
import { Settings } from '../../../platform/config/settings.js';
import { Database } from '../../../platform/database/database.js';
import { callUrl } from './call-url.js';

const BEAT_MS = 60_000;

/** A service that cannot open its port has ended by then, so restarts in a loop do not pass for life. */
const FIRST_BEAT_MS = 1000;

/** A sign of life for an outside monitor, since a dead service sends no alert. */
@Injectable()
export class Heartbeat implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Heartbeat');
  private readonly loop = new BackgroundLoop(() => this.beat().then(() => BEAT_MS));
  private readonly shutdown = new AbortController();

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
  ) {}

  onApplicationBootstrap(): void {
    if (this.settings.heartbeatUrl) this.loop.start(FIRST_BEAT_MS);
  }

  onModuleDestroy(): Promise<void> {
    this.shutdown.abort();
    return this.loop.stop();
  }

  async beat(): Promise<void> {
    const { signal } = this.shutdown;
    try {
      await this.database.probe();
      const { status } = await callUrl(this.settings.heartbeatUrl ?? '', { signal });
      if (status >= 300) throw new Error(`The monitor answered HTTP ${status}`);
    } catch (error) {
      if (!signal.aborted) this.logger.warn({ message: 'No heartbeat', cause: messageOf(error) });
    }
  }
}
