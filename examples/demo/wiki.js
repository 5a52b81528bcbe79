// A stand-in for a wiki that had two accounts before the receiver came: its own, and nobody's.
const rows = [
  { id: 1, username: 'admin', email: 'it@example.com', active: true },
  { id: 2, username: 'summer.intern', email: 'intern@example.com', active: true },
];

export const wiki = {
  name: 'wiki',
  accounts: {
    list: () => rows,
    find: ({ id, username }) => rows.find((row) => row.id === id || row.username === username),
    put({ username, email }, account) {
      const id = account?.id ?? rows.length + 1;
      rows[id - 1] = { id, username, email, active: true };
      return rows[id - 1];
    },
    close({ id }) {
      rows[id - 1].active = false;
    },
  },
  ignore: ['admin'],
};
