import { runSoak } from './run-soak.js';

it('loses nothing in a short soak with every fault', async () => {
  // Each fault gets the least load that the soak gives one.
  const { status, stdout, stderr } = await runSoak('--events', '2400');
  expect([status, stderr]).toEqual([0, '']);
  expect(Object.values(JSON.parse(stdout).struck)).not.toContain(0);
}, 900_000);
