import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from './support.js';

/** By name, each fault. It resolves when it is over. */
export function faultsOf(fleet, store, random) {
  const flag = (name) => join(fleet.folder, name);
  const anyReplica = () => fleet.replicas[random(fleet.replicas.length)];

  /** If the dead process ran the handler, this spares the soak the 15 s until its lease ends. */
  async function killed(replica) {
    const { child } = replica;
    await fleet.kill(replica, 'SIGKILL');
    const worker = existsSync(flag('worker')) && Number(readFileSync(flag('worker'), 'utf8'));
    if (worker === child.pid) await store.sql('UPDATE oneaccess_leases SET expires_at = 0');
  }

  return {
    'kill -9': () => killed(anyReplica()),
    SIGTERM: () => fleet.kill(anyReplica(), 'SIGTERM'),
    async 'failing handler'() {
      writeFileSync(flag('fail'), '');
      await sleep(50 + random(250));
      rmSync(flag('fail'));
    },
    async 'crashing handler'() {
      const deaths = fleet.replicas.map(({ ended }) => ended);
      writeFileSync(flag('crash'), '');
      // So that the handler is called even if the load has run ahead and waits.
      await until(
        'the crash',
        async () =>
          !existsSync(flag('crash')) || !(await fleet.api('/handlers/copy/backfill', 'POST')),
      );
      await Promise.race(deaths);
      await store.sql('UPDATE oneaccess_leases SET expires_at = 0');
    },
    backfill: () => fleet.api('/handlers/copy/backfill', 'POST'),
    ...Object.fromEntries(
      Object.entries(store.faults).map(([name, fault]) => [name, () => fault(random)]),
    ),
  };
}
