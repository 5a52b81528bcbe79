const TITLES = ['Engineer', 'Engineer', 'Lead', 'Lead', 'Contractor'];
const NAMES = 300;

export const isActive = ({ id, disabled }) => Boolean(id) && !disabled;

/** As in many companies, an address goes with its username, and so tells no namesakes apart. */
export const emailOf = (username) => `${username}@example.com`;

export const anyTitle = (random) => TITLES[random(TITLES.length)];

/** One human being, through all their records. `id` is that of their present one, if they have one. */
export function newPerson(number, username, team, name = `Person ${team.random(NAMES)}`) {
  const mobile = String(13_000_000_000 + number);
  return { employeeNo: String(number), name, mobile, username, team, undueAt: Date.now() };
}

/** What OneAccess sends of someone. */
export function messageOf(person) {
  const { id, username, name, mobile, employeeNo, title, organizationId, disabled, n } = person;
  const email = emailOf(username);
  return { id, username, name, mobile, email, employeeNo, title, organizationId, disabled, n };
}
