import { runSoak } from './run-soak.js';

// In a repeat, each fault gets the least load that the soak gives one.
const SIZE = process.env.TEST_REPEAT ? ['--events', '2400'] : [];

it('loses nothing in a short soak with every fault', async () => {
  const { status, stdout, stderr } = await runSoak(...SIZE);
  expect([status, stderr]).toEqual([0, '']);
  expect(Object.values(JSON.parse(stdout).struck)).not.toContain(0);
}, 900_000);
