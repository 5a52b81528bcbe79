import {
  FlagParameter,
  TextParameter,
} from '../../../operations/actions/input/parameter.decorators.js';
import type { OrganizationFilter } from '../../../records/directory/directory.filters.js';
import { RecordsQuery } from '../queries/list.query.js';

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
