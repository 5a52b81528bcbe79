// A connector that reads its system a page at a time. A review without --apply only lists.
const unused = () =>
  Promise.reject(new Error('The review called more than list, wants and groupsOf'));

async function* list({ signal }) {
  for (let page = 0; ; page += 1) {
    const accounts = await (await fetch(`${process.env.SYSTEM_URL}/${page}`, { signal })).json();
    if (accounts.length === 0) return;
    yield* accounts;
  }
}

async function wants({ organizationId }, { directory }) {
  return (await directory.ancestors(organizationId)).some(({ id }) => id === 'staff');
}

const groupsOf = ({ organizationId, username }) => [
  'staff',
  organizationId,
  `site-${username.at(-1)}`,
];

export default [
  {
    name: 'crm',
    accounts: {
      list,
      wants,
      groupsOf,
      find: unused,
      put: unused,
      close: unused,
      join: unused,
      leave: unused,
    },
  },
];
