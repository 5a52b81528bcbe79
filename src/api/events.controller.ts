import { Get, Query } from '@nestjs/common';
import { ApiGoneResponse, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { Page } from '../database/page.js';
import type { JournalEvent } from '../journal/event.js';
import { JournalReader } from '../journal/journal.reader.js';
import { ApiController } from './api-controller.decorator.js';
import { EventSchema, PositionSchema } from './event.schemas.js';
import { EventsQuery } from './list.queries.js';
import { ApiPageResponse } from './schema.decorators.js';

@ApiController('events', 'read')
export class EventsApiController {
  constructor(private readonly journal: JournalReader) {}

  @Get()
  @ApiOperation({ summary: 'Follow the change feed, in commit order' })
  @ApiPageResponse(EventSchema)
  @ApiGoneResponse({ description: "Retention has removed events past the reader's position" })
  list(@Query() query: EventsQuery): Promise<Page<JournalEvent>> {
    return query.order === 'desc' ? this.journal.browse(query) : this.journal.follow(query);
  }

  @Get('position')
  @ApiOperation({ summary: 'Get the last sequence, to follow the feed from after a listing' })
  @ApiOkResponse({ type: PositionSchema })
  async position(): Promise<PositionSchema> {
    return { sequence: await this.journal.position() };
  }
}
