import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const setUp = ['./transformer.js', '../../../tsconfig.json', '../../../package-lock.json']
  .reduce((hash, path) => hash.update(readFileSync(require.resolve(path))), createHash('sha1'))
  .digest('hex');
let tsJest;

/**
 * ts-jest, with a cache that every run shares. Its own key holds all of Jest's configuration, so each
 * choice of suites would compile the source anew. Under `isolatedModules`, no other file matters.
 */
export default {
  getCacheKey: (source, path, { instrument, supportsStaticESM }) =>
    createHash('sha1')
      .update(JSON.stringify([setUp, path, instrument, supportsStaticESM, source]))
      .digest('hex'),

  process(source, path, options) {
    // A worker that finds everything in the cache never loads the compiler.
    tsJest ??= require('ts-jest').default.createTransformer({ useESM: true });
    return tsJest.process(source, path, options);
  },
};
