import { FlagParameter, TimeParameter } from '../queries/query.decorators.js';

export class BackfillQuery {
  @FlagParameter('Replay the people who have left, in place of the live records')
  leavers?: boolean;

  @TimeParameter('With leavers: only those who left at this time or later')
  since?: string;
}
