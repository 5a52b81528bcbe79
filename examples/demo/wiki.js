// A stand-in for a wiki that had three accounts before the receiver came: its own, nobody's, and a user's.
const rows = [
  { id: 1, username: 'admin', email: 'it@example.com', active: true, groups: ['admins'] },
  { id: 2, username: 'summer.intern', email: 'intern@example.com', active: true, groups: [] },
  // Someone has made her an administrator by hand.
  { id: 3, username: 'sun.li', email: 'sun.li@example.com', active: true, groups: ['admins'] },
];

export const wiki = {
  name: 'wiki',
  accounts: {
    list: () => rows,
    find: ({ id, username }) => rows.find((row) => row.id === id || row.username === username),
    put({ username, email }, account) {
      const id = account?.id ?? rows.length + 1;
      rows[id - 1] = { groups: [], ...rows[id - 1], id, username, email, active: true };
      return rows[id - 1];
    },
    close({ id }) {
      rows[id - 1].active = false;
    },
    // Each department has a group, named by its code.
    async groupsOf({ organizationId }, { directory }) {
      const department = organizationId && (await directory.getOrganization(organizationId));
      return department ? [department.code] : [];
    },
    join({ id }, group) {
      rows[id - 1].groups = [...new Set([...rows[id - 1].groups, group])];
    },
    leave({ id }, group) {
      rows[id - 1].groups = rows[id - 1].groups.filter((name) => name !== group);
    },
  },
  ignore: ['admin'],
};
