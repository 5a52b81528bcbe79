import {
  Module,
  type INestApplication,
  type ModuleMetadata,
  type NestApplicationOptions,
  type Type,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { afterTest } from './cleanup.js';

export function moduleOf(metadata: ModuleMetadata) {
  @Module(metadata)
  class TestModule {}
  return TestModule;
}

/** A team's own application, with Nest's defaults. Returns its origin. */
export async function startHost(
  root: Type,
  setUp?: (app: INestApplication) => unknown,
  options?: NestApplicationOptions,
) {
  const app = await NestFactory.create(root, { logger: false, abortOnError: false, ...options });
  afterTest(() => app.close());
  setUp?.(app);
  await app.listen(0, '127.0.0.1');
  return app.getUrl();
}

export function setVariables(variables: Record<string, string>) {
  const original = process.env;
  // A proxy variable of this machine, in any of its spellings, would win over the test's.
  const kept = Object.entries(original).filter(([name]) => !/proxy$/i.test(name));
  process.env = { ...Object.fromEntries(kept), ...variables };
  afterTest(() => (process.env = original));
}
