import { warmCli } from '../../support/warm-cli.js';

/** Runs commands on a receiver's database, as the login name `alice`. */
export function commandsOn({ databaseUrl }: { databaseUrl: string }, variables = {}) {
  const env = { DATABASE_URL: databaseUrl, SUDO_USER: 'alice', ...variables };
  const run = (...args: string[]) => warmCli(args, { env });
  async function json(...args: string[]) {
    const result = await run(...args, '--json');
    expect(result).toMatchObject({ status: 0 });
    return JSON.parse(result.stdout);
  }
  const addOperator = async (name: string, role: string, ...more: string[]): Promise<string> =>
    (await json('operators', 'add', name, '--role', role, ...more)).token;
  return { run, json, addOperator };
}
