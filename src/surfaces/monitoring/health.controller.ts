import { Controller, Get, Logger, ServiceUnavailableException } from '@nestjs/common';
import { messageOf } from '../../platform/common/errors.js';
import { Database } from '../../platform/database/database.js';
import { Scheduler } from '../../platform/database/scheduler.js';

const UP = { status: 'ok' };

@Controller('health')
export class HealthController {
  private readonly logger = new Logger('Health');

  constructor(
    private readonly database: Database,
    private readonly scheduler: Scheduler,
  ) {}

  /** Independent of the database: restarting the process would not bring that back. */
  @Get('live')
  live(): typeof UP {
    return UP;
  }

  @Get('ready')
  async ready(): Promise<typeof UP> {
    // Not a Nest hook: running handlers get their grace before any of those.
    if (this.scheduler.signal.aborted) throw new ServiceUnavailableException('Shutting down');
    try {
      await this.database.probe();
    } catch (error) {
      // The route is open to anyone, so the cause goes only to the log.
      this.logger.warn({ message: 'Not ready', cause: messageOf(error) });
      throw new ServiceUnavailableException('The database is unavailable');
    }
    return UP;
  }
}
