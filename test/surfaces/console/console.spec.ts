import { forWholeFile } from '../../support/cleanup.js';
import { startReceiver } from '../../support/receiver.js';
import { startService } from '../../support/service.js';

// The build, since that is what makes the assets.
let origin: string;
forWholeFile(async () => ({ origin } = await startService()));

it('serves the page and everything that it links to, with and without a slash', async () => {
  for (const url of [`${origin}/console`, `${origin}/console/`]) {
    const page = await fetch(url);
    expect(page.headers.get('content-type')).toContain('text/html');
    expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'self';/);
    expect(page.headers.get('content-security-policy')).not.toContain('unsafe-');

    const links = [...(await page.text()).matchAll(/(?:href|src)="(.+?)"/g)];
    const assets = await Promise.all(links.map(([, link]) => fetch(new URL(link!, url))));
    expect(assets.map(({ headers }) => headers.get('content-type')?.split(';')[0])).toEqual([
      'image/svg+xml',
      'text/css',
      'text/javascript',
    ]);
    for (const asset of assets) {
      expect(asset.headers.get('cache-control')).toBe('no-cache');
      // A large body that is left unread keeps its socket open, and Jest's worker with it.
      expect(await asset.text()).not.toBe('');
    }
  }
});

it('serves no other file', async () => {
  for (const name of ['missing.js', '..%2Fconsole.controller.js']) {
    const response = await fetch(`${origin}/console/${name}`);
    expect(response.status).toBe(404);
    expect(await response.text()).toContain('no such file');
  }
});

it('is off without ADMIN_TOKEN, and says so', async () => {
  const { origin } = await startReceiver({ adminToken: undefined });
  for (const path of ['/console', '/console/', '/console/main.js']) {
    const response = await fetch(origin + path);
    expect(response.status).toBe(404);
    expect(await response.text()).toContain('ADMIN_TOKEN');
  }
});
