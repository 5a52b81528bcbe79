import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import {
  chromium,
  type Browser,
  type BrowserContextOptions,
  type Locator,
  type Page,
} from 'playwright-core';
import { afterTest } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { startMock } from '../../support/http.js';
import { eventually } from '../../support/wait.js';

let browser: Browser | undefined;
const faults: string[] = [];

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium() });
});

afterEach(() => expect(faults.splice(0)).toEqual([]));

afterAll(() => browser?.close());

function findChromium() {
  const { CHROMIUM_PATH, PATH = '' } = process.env;
  const onPath = PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser'].map((name) => join(folder, name)),
  );
  const found = (CHROMIUM_PATH ? [CHROMIUM_PATH] : onPath).find((path) => existsSync(path));
  if (!found) throw new Error('No Chromium: put it on PATH, or name it in CHROMIUM_PATH.');
  return found;
}

/** A new tab. The test fails if its page throws, breaks the CSP, leaves its origin or leaks. */
export async function openPage(url: string, options?: BrowserContextOptions) {
  const page = await browser!.newPage(options);
  page.on('pageerror', (error) => faults.push(`Page error: ${error.message}`));
  page.on('request', (request) => {
    const target = request.url();
    if (new URL(target).origin !== new URL(url).origin) faults.push(`Request to ${target}`);
    if ((target + page.url()).includes(SECRETS.adminToken)) faults.push('The token is in a URL');
  });
  await page.exposeFunction('reportFault', (fault: string) => faults.push(fault));
  await page.addInitScript(`addEventListener('securitypolicyviolation', (event) =>
    reportFault('CSP violation: ' + event.violatedDirective))`);
  afterTest(() => page.close());
  await page.goto(url);
  return page;
}

/** The address of a service behind a proxy that adds the path /sync. */
export async function prefixed(origin: string) {
  const proxy = await startMock(
    async (sent, { url = '', method, headers: { authorization = '' } }, reply) => {
      if (!url.startsWith('/sync/')) return reply.writeHead(404).end();
      try {
        const answer = await fetch(origin + url.slice('/sync'.length), {
          method,
          headers: { authorization },
          body: sent || undefined,
        });
        const body = Buffer.from(await answer.arrayBuffer());
        return reply.writeHead(answer.status, [...answer.headers].flat()).end(body);
      } catch {
        // The page polls, so the end of the test can stop the service in the middle of a request.
        return reply.writeHead(502).end();
      }
    },
  );
  return `${proxy}/sync`;
}

export async function signIn(page: Page, token = SECRETS.adminToken) {
  await page.getByLabel('Token', { exact: true }).fill(token);
  await page.keyboard.press('Enter');
}

/** A tab that is signed in at one view. */
export async function openConsole(origin: string, view: string, options?: BrowserContextOptions) {
  const page = await openPage(`${origin}/console#${view}`, options);
  await signIn(page);
  await page.getByRole('navigation').waitFor();
  return page;
}

export const sees = (page: Page, text: string) => page.getByText(text).first().waitFor();
export const link = (page: Page, name: string) => page.getByRole('link', { name }).first();
export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

export const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });

export const reads = (place: Locator, text: RegExp) =>
  eventually(async () => expect(await place.innerText()).toMatch(text));

export const widthOf = (page: Page) => page.evaluate('document.documentElement.scrollWidth');
