import { rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from './support.js';

/** By name, each fault that strikes in the middle of ordinary load. It resolves when it is over. */
export function faultsOf({ fleet, store, server, random, file, anyReplica }) {
  return {
    kill: () => fleet.kill(anyReplica()),
    async restart() {
      const replica = anyReplica();
      await fleet.stop(replica);
      await fleet.start(replica);
    },
    async 'failing-handler'() {
      writeFileSync(file('fail'), '');
      const failing = () => fleet.api('/deliveries?handler=copy&status=failing');
      await until('a failed attempt', async () => (await failing()).items.length);
      await sleep(random(250));
      rmSync(file('fail'));
    },
    async 'crashing-handler'() {
      writeFileSync(file('crash'), '');
      const dead = await until('the crash', () => fleet.replicas.find(({ origin }) => !origin));
      await fleet.replace(dead);
    },
    async 'rate-limit'() {
      const enough = server.counts.overRate + 20;
      server.rate = 2;
      await until('calls over the rate', () => server.counts.overRate >= enough);
      server.rate = Infinity;
    },
    async backfill() {
      for (const handler of ['copy', 'crm'])
        await fleet.api(`/handlers/${handler}/backfill`, 'POST');
    },
    ...Object.fromEntries(
      Object.entries(store.faults).map(([name, fault]) => [name, () => fault(random)]),
    ),
  };
}
