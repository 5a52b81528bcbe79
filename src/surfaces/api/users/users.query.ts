import {
  FlagParameter,
  TextParameter,
} from '../../../operations/actions/input/parameter.decorators.js';
import type { UserFilter } from '../../../records/directory/directory.filters.js';
import { TEXT } from '../openapi/schema.js';
import { RecordsQuery } from '../queries/list.query.js';

/** OpenAPI has no pattern for a parameter's name, but sends each key of such an object as one. */
export const ATTRIBUTE_FILTERS = {
  name: 'attributes',
  in: 'query',
  required: false,
  description: 'Exact values of extension attributes. Each key is attribute.NAME',
  style: 'form',
  explode: true,
  schema: { type: 'object', additionalProperties: TEXT },
  // Without one, Swagger UI fills in keys of its own, which are refused.
  example: {},
};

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
