import { IsNotIn } from 'class-validator';
import { DEFAULT_LIMIT, MAX_LIMIT, type PageQuery } from '../database/page.js';
import { DELIVERY_STATUSES, type DeliveryStatus } from '../deliveries/delivery.entity.js';
import type { OrganizationFilter, UserFilter } from '../directory/directory.filters.js';
import { TRANSITIONS } from '../journal/event.js';
import type { EventFilter } from '../journal/journal.reader.js';
import {
  ChoiceParameter,
  FlagParameter,
  IntegerParameter,
  TextParameter,
} from './query.decorators.js';

export class ListQuery implements PageQuery {
  @IntegerParameter(`Items a page; ${DEFAULT_LIMIT} by default`, 1, MAX_LIMIT)
  limit?: number;

  @TextParameter('The nextCursor of the page before', 500)
  cursor?: string;
}

class RecordsQuery extends ListQuery {
  @TextParameter('Plain text to find, in any letter case, in names, usernames, codes and emails')
  q?: string;
}

export class UsersQuery extends RecordsQuery implements UserFilter {
  @TextParameter('Exact and case-sensitive')
  username?: string;

  @TextParameter('Exact, in any letter case')
  email?: string;

  @TextParameter('Exact')
  mobile?: string;

  @TextParameter('Members of this organization, primary or not')
  organizationId?: string;

  @FlagParameter('With organizationId: also the members of every organization under it')
  recursive?: boolean;

  @FlagParameter('Whether the user is disabled')
  disabled?: boolean;

  @FlagParameter('Whether the user is in no organization that the directory has')
  orphaned?: boolean;
}

export class OrganizationsQuery extends RecordsQuery implements OrganizationFilter {
  @TextParameter('Exact and case-sensitive')
  code?: string;

  @TextParameter('Direct children of this organization')
  parentId?: string;

  @FlagParameter('Whether the organization names no parent')
  root?: boolean;

  @FlagParameter('Whether it names a parent that the directory does not have')
  orphaned?: boolean;
}

export class EventsQuery extends ListQuery implements EventFilter {
  @IntegerParameter('The last sequence that the reader has handled', 0)
  after?: number;

  @TextParameter('An event type, such as DELETE_USER')
  // It would match nothing, and its reader would never see a leaver.
  @IsNotIn(TRANSITIONS, { message: "type takes no transition: read each event's transitions" })
  type?: string;

  @TextParameter('The id of a user or organization')
  subjectId?: string;

  @TextParameter('The users who have this username, or had it when they were deleted')
  username?: string;

  @ChoiceParameter('asc is the feed; desc is newest first, for browsing', ['asc', 'desc'])
  order?: 'asc' | 'desc';
}

export class DeliveriesQuery extends ListQuery {
  @ChoiceParameter('Both by default', DELIVERY_STATUSES)
  status?: DeliveryStatus;
}

export class RefusalsQuery extends ListQuery {
  @FlagParameter('Whether a later event for the record has been accepted')
  resolved?: boolean;
}
