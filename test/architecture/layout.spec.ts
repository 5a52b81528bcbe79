import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const files = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((path) => /\.tsx?$/.test(path))
  .map((path) => join('src', path));

const moduleOf = (path: string) => path.replace(/\.(tsx?|js)$/, '');

const importsOf = (path: string) =>
  [...readFileSync(path, 'utf8').matchAll(/ from '(\.[^']+)'/g)].map(([, target]) =>
    moduleOf(join(dirname(path), target!)),
  );

// ESLint holds the direction of imports between folders. This holds it within them.
it('has no circle of imports, not even of types', () => {
  const imports = new Map(files.map((path) => [moduleOf(path), importsOf(path)]));
  const [visited, circles] = [new Set<string>(), [] as string[]];
  function visit(module: string, trail: string[]) {
    if (trail.includes(module)) circles.push(trail.slice(trail.indexOf(module)).join(' > '));
    if (visited.has(module)) return;
    visited.add(module);
    for (const next of imports.get(module) ?? []) visit(next, [...trail, module]);
  }
  for (const module of imports.keys()) visit(module, []);
  expect(circles).toEqual([]);
});

it('has at most 15 files side by side', () => {
  const folders = files.map((path) => dirname(path));
  const isCrowded = (folder: string) => folders.filter((other) => other === folder).length > 15;
  expect([...new Set(folders)].filter(isCrowded)).toEqual([]);
});

it('has six groups, each with its module, beside the three entry points', () => {
  const groups = ['access', 'intake', 'operations', 'platform', 'records', 'surfaces'];
  const folders = readdirSync('src').filter((name) => !name.endsWith('.ts'));
  expect(folders.sort()).toEqual([...groups, 'protocol', 'schemes', 'testing'].sort());
  for (const group of groups) expect(files).toContain(join('src', group, `${group}.module.ts`));
});
