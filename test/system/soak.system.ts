import { runSoak } from './run-soak.js';

it('loses nothing in a short soak with every fault', async () => {
  const { status, stdout, stderr } = await runSoak();
  expect([status, stderr]).toEqual([0, '']);
  expect(Object.values(JSON.parse(stdout).struck)).not.toContain(0);
}, 900_000);
