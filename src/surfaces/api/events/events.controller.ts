import { Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import type { Page } from '../../../platform/database/page.js';
import type { JournalEvent } from '../../../records/journal/event.js';
import { JournalReader } from '../../../records/journal/journal.reader.js';
import { ApiController } from '../api-controller.decorator.js';
import { Operation } from '../openapi/operation.decorator.js';
import { readQuery } from '../queries/read-query.js';
import { EventsQuery } from './events.query.js';

interface FeedPosition {
  /** 0 before the first event. */
  sequence: number;
}

@ApiController('events', 'read')
export class EventsApiController {
  constructor(private readonly journal: JournalReader) {}

  @Get()
  @Operation('Follow the change feed, in commit order', {
    query: EventsQuery,
    errors: {
      410: "The reader's position is behind retention, lost in a restore, or past the end",
    },
  })
  list(@Req() request: Request): Promise<Page<JournalEvent>> {
    const query = readQuery(request, EventsQuery);
    return query.order === 'desc' ? this.journal.browse(query) : this.journal.follow(query);
  }

  @Get('position')
  @Operation('Get the last sequence, to follow the feed from after a listing')
  async position(): Promise<FeedPosition> {
    return { sequence: await this.journal.position() };
  }
}
