import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Get, Param } from '@nestjs/common';
import { freePort } from '../../scripts/postgres-cluster.js';
import {
  signUrl,
  UrlSignature,
  UrlSignatureModule,
} from '../../src/schemes/url-signature/index.js';
import { scratchFolder } from '../support/cleanup.js';
import { clientOf } from '../support/client.js';
import { scratchDatabase } from '../support/database.js';
import { moduleOf, startHost } from '../support/host.js';
import { startSilentServer } from '../support/http.js';
import { launch, startService } from '../support/service.js';
import { eventually, range } from '../support/wait.js';
import { Load } from './load.js';

async function startNginx(site: string, port: number) {
  const folder = scratchFolder();
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${folder};`,
  );
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; events {}
     http { access_log off; ${paths.join(' ')} ${site} }`,
  );
  const program = [existsSync('/usr/sbin/nginx') ? '/usr/sbin/nginx' : 'nginx'];
  launch(['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'], { program });
  await eventually(() => fetch(`http://127.0.0.1:${port}/metrics`));
}

/** deploy/nginx.conf, with these replicas for the addresses of its one name. */
async function balancerOf(replicas: { origin: string }[]) {
  const port = await freePort();
  const site = readFileSync('deploy/nginx.conf', 'utf8')
    .replace(/server receiver:3000(.*)/, (_, flags) =>
      replicas.map(({ origin }) => `server ${new URL(origin).host}${flags}`).join('\n'),
    )
    .replace('listen 3000', `listen 127.0.0.1:${port}`);
  await startNginx(site, port);
  return clientOf(`http://127.0.0.1:${port}`);
}

it('refuses no callback in a rolling restart', async () => {
  const DATABASE_URL = await scratchDatabase();
  const replicas = [await startService({ DATABASE_URL }), await startService({ DATABASE_URL })];
  const [client, load] = [await balancerOf(replicas), new Load(4)];
  await load.during([client], async () => {
    for (const replica of replicas) {
      await load.acknowledgedMore(20);
      await replica.kill('SIGTERM');
      await startService(replica.env);
    }
  });
  expect(load.failures).toEqual([]);
  await load.verify(client);
});

it('answers from the other replica when one hangs, and passes on no metrics', async () => {
  const [hung, sound] = [await startSilentServer(''), await startService()];
  const client = await balancerOf([hung, sound]);
  // Far less than nginx's own 60 s.
  const patience = AbortSignal.timeout(20_000);
  await Promise.all(range(2).map((n) => client.accept('CREATE_USER', { username: `u${n}` })));
  expect(patience.aborted).toBe(false);
  expect(await sound.list('/users')).toHaveLength(2);
  expect(await client.metrics()).toContain('Scrape each replica');
});

it("keeps a signed path whole while it strips a prefix, with the manual's set-up", async () => {
  @Controller()
  class UsersController {
    @Get('users/:name')
    @UrlSignature()
    get(@Param('name') name: string) {
      return name;
    }
  }
  const port = await freePort();
  const origin = `http://127.0.0.1:${port}/shop`;
  const imports = [UrlSignatureModule.forRoot({ origin, privateKeys: 'key' })];
  const app = await startHost(moduleOf({ imports, controllers: [UsersController] }));
  const [, location] = /```nginx\n([^]*?)```/.exec(readFileSync('docs/deployment.md', 'utf8'))!;
  await startNginx(
    `upstream app { server ${new URL(app).host}; } server { listen 127.0.0.1:${port}; ${location} }`,
    port,
  );
  const url = signUrl({
    method: 'GET',
    url: `${origin}/users/li%40example.com?a=%26`,
    privateKey: 'key',
  });
  expect(await (await fetch(url)).text()).toBe('li@example.com');
});
