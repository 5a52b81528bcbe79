// SQL conditions on the alias `record`.

/**
 * @param firstOnly Takes only the first `:members` ids after `:position`, so that a page of a large
 *   subtree does not have to collect all of it.
 */
export function memberOfSubtree(firstOnly: boolean): string {
  return `record.id IN (
    WITH RECURSIVE subtree (id) AS (
      SELECT id FROM oneaccess_organizations WHERE parent_id = :organizationId
      UNION
      SELECT child.id FROM oneaccess_organizations child JOIN subtree ON child.parent_id = subtree.id
    )
    SELECT DISTINCT user_id FROM oneaccess_memberships
    WHERE organization_id IN (SELECT id FROM subtree UNION SELECT :organizationId)
    ${firstOnly ? 'AND user_id > :position ORDER BY user_id LIMIT :members' : ''})`;
}

export const IN_NO_LIVE_ORGANIZATION = `record.id IN (
  SELECT id FROM oneaccess_users WHERE deleted_at IS NULL
  EXCEPT
  SELECT user_id FROM oneaccess_memberships
  WHERE organization_id IN (SELECT id FROM oneaccess_organizations WHERE deleted_at IS NULL))`;

export const PARENT_IS_MISSING = `(record.parent_id IS NOT NULL AND NOT EXISTS (
  SELECT 1 FROM oneaccess_organizations parent
  WHERE parent.id = record.parent_id AND parent.deleted_at IS NULL))`;
