import { Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import type { Page } from '../database/page.js';
import type { JournalEvent } from '../journal/event.js';
import { JournalReader } from '../journal/journal.reader.js';
import { ApiController } from './api-controller.decorator.js';
import { EVENT, POSITION } from './event.schemas.js';
import { EventsQuery } from './list.queries.js';
import { Operation } from './operation.decorator.js';
import { readQuery } from './read-query.js';
import { pageOf } from './schema.js';

@ApiController('events', 'read')
export class EventsApiController {
  constructor(private readonly journal: JournalReader) {}

  @Get()
  @Operation('Follow the change feed, in commit order', pageOf(EVENT), {
    query: EventsQuery,
    errors: { 410: "Retention has removed events past the reader's position" },
  })
  list(@Req() request: Request): Promise<Page<JournalEvent>> {
    const query = readQuery(request, EventsQuery);
    return query.order === 'desc' ? this.journal.browse(query) : this.journal.follow(query);
  }

  @Get('position')
  @Operation('Get the last sequence, to follow the feed from after a listing', POSITION)
  async position(): Promise<{ sequence: number }> {
    return { sequence: await this.journal.position() };
  }
}
