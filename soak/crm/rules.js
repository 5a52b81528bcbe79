// Who is due an account, and which groups. The handler asks these of the receiver's directory, and
// the checks of the company's own record.

export const PARTNERS = 'Partners';

/** @param path The organizations above someone, root first. */
export function isDueAccount(title, path) {
  return title !== 'Contractor' && path[0]?.name !== PARTNERS;
}

export function dueGroups(title, path) {
  return [...path.map(({ name }) => name), ...(title === 'Lead' ? ['Leads'] : [])];
}
