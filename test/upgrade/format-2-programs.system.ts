// The programs were written against release 0.2.0 (commit b01c2c4). Never edit them. Those in
// TypeScript are also compiled, by test/types.
import { cpSync, readFileSync } from 'node:fs';
import { scratchFolder } from '../support/cleanup.js';
import { startMock } from '../support/http.js';
import { launch, MAIN, startService } from '../support/service.js';
import { startTenant } from '../support/tenant.js';

const SERVICE = 'test/fixtures/format-2/programs/service';

it("runs an operator's script with the settings, commands and routes of release 0.2.0", async () => {
  const cwd = scratchFolder();
  cpSync(SERVICE, cwd, { recursive: true });
  const tenant = await startTenant(['li.wei']);
  const FORWARD_URL = await startMock((body, _, response) => {
    response.writeHead(body.includes('DELETE_USER') ? 500 : 204).end();
  });
  const settings = JSON.parse(readFileSync(`${SERVICE}/settings.json`, 'utf8'));
  const { env, output } = await startService({ ...settings, ...tenant.env, FORWARD_URL }, { cwd });
  // A setting that is no longer known would be named in a warning.
  for (const name of Object.keys(settings)) expect(output.stdout).not.toContain(name);

  const script = launch([MAIN], { cwd, env, program: [process.execPath, 'operate.mjs'] });
  expect(await script.exited).toMatchObject({ status: 0, stdout: 'done\n' });
}, 120_000);
