import { onSqlite } from '../support/database.js';
import { runSoak } from './run-soak.js';

async function expectFailure(sabotage: string, flags: string[], message: RegExp) {
  const { status, stderr } = await runSoak('--sabotage', sabotage, '--events', '800', ...flags);
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
}

onSqlite('the soak', () => {
  it.each([
    ['receipts', /duplicate got another answer|The feed has event \d+ \d times/],
    ['deliveries', /never got event/],
    ['order', /overtaken event gave access back/],
    ['ledger', /The ledger has/],
    ['close', /wrongly found|still lets the leaver|No restore explains/],
    ['put', /The system has/],
    ['read-back', /never read back/],
    ['review', /review (wrongly found|found|failed: .*left out)/],
    ['groups', /The system has|wrongly found/],
    ['trail', /The trail (has|claims)/],
  ])('fails under ordinary load with the sabotage %s', (sabotage, message) =>
    expectFailure(sabotage, ['--faults', '0'], message),
  );

  it.each([
    ['missing-handler', /never got event/],
    ['changed-on', /outside its `on`/],
    // If the person's team was not resting, it shows as a copy that has them disabled.
    ['replay', /replay closed the account|handler's copy has \w+ as [^ ]*,true,/],
    ['mass-removal', /past a limit/],
    ['restore', /restore gave \w+ access again/],
  ])('fails at the fault %s with its sabotage', (name, message) =>
    expectFailure(name, ['--only', name, '--faults', '1'], message),
  );
});
