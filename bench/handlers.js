// With STALL set the handler never returns, so a backlog builds up.
const handle = () => (process.env.STALL ? new Promise(() => undefined) : undefined);

export default [{ name: 'bench', on: '*', timeout: 3_600_000, handle }];
