import {
  Controller,
  Get,
  Logger,
  ServiceUnavailableException,
  type OnModuleDestroy,
} from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { messageOf } from '../common/errors.js';
import { Database } from '../database/database.js';

const UP = { status: 'ok' };

@ApiExcludeController()
@Controller('health')
export class HealthController implements OnModuleDestroy {
  private readonly logger = new Logger('Health');
  private isShuttingDown = false;

  constructor(private readonly database: Database) {}

  /** Independent of the database: restarting the process would not bring that back. */
  @Get('live')
  live(): typeof UP {
    return UP;
  }

  @Get('ready')
  async ready(): Promise<typeof UP> {
    if (this.isShuttingDown) throw new ServiceUnavailableException('Shutting down');
    try {
      await this.database.probe();
    } catch (error) {
      // The route is open to anyone, so the cause goes only to the log.
      this.logger.warn({ message: 'Not ready', cause: messageOf(error) });
      throw new ServiceUnavailableException('The database is unavailable');
    }
    return UP;
  }

  onModuleDestroy(): void {
    this.isShuttingDown = true;
  }
}
