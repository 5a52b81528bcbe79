import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const { files } = JSON.parse(readFileSync('package.json', 'utf8'));
// npm adds these to what package.json lists.
const PACKAGED = [...files, 'README.md', 'README.zh-CN.md', 'LICENSE', 'package.json'];
const isPackaged = (path: string) => PACKAGED.some((entry) => `${path}/`.startsWith(`${entry}/`));

const PAGES = [
  ...readdirSync('.'),
  ...readdirSync('docs', { recursive: true }).map((name) => `docs/${name}`),
].filter((path) => path.endsWith('.md') && isPackaged(path));

const proseOf = (page: string) => readFileSync(page, 'utf8').replace(/^```[^]*?^```/gm, '');

/** As GitHub makes them: `## HTTPS and proxies` has the anchor `https-and-proxies`. */
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function faultOf(page: string, link: string) {
  const [file, anchor] = decodeURI(link).split('#');
  const target = file ? posix.join(posix.dirname(page), file) : page;
  if (!existsSync(target)) return 'does not exist';
  if (!isPackaged(target)) return 'is not in the package: name the path without linking to it';
  if (anchor && !anchorsOf(target).includes(anchor)) return 'names no heading';
}

it('has no link in the packaged docs that is dead in an installed copy', () => {
  const links = PAGES.flatMap((page) =>
    [...proseOf(page).matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g)].map(([, link]) => [page, link!]),
  );
  expect(links.length).toBeGreaterThan(50);
  const faults = links.flatMap(([page, link]) => {
    const fault = faultOf(page!, link!);
    return fault ? `${page}: ${link} ${fault}` : [];
  });
  expect(faults).toEqual([]);
});
