import { IsNotIn } from 'class-validator';
import {
  ChoiceParameter,
  IntegerParameter,
  TextParameter,
} from '../../../operations/actions/input/parameter.decorators.js';
import { TRANSITIONS } from '../../../records/journal/event.js';
import type { EventFilter } from '../../../records/journal/journal.reader.js';
import { ListQuery } from '../queries/list.query.js';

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

  @TextParameter('The deletes of users with this in their name, username, email or phone number')
  deletedUser?: string;
}
