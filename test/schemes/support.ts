import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';

export const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
export const JSON_TYPE = { 'content-type': 'application/json' };
export const SEEDED = { seed: 20260101, numRuns: 60 };

export function loadVectors(scheme: string): any[] {
  const file = new URL(`../vectors/${scheme}.json`, import.meta.url);
  return JSON.parse(readFileSync(file, 'utf8')).cases;
}

const running: NestExpressApplication[] = [];
afterAll(() => Promise.all(running.map((app) => app.close())));

/** Starts an application whose controllers live in a feature module that imports nothing. */
export async function serve(scheme, controllers, { configure, ...options }: any = {}) {
  @Module({ controllers })
  class FeatureModule {}
  @Module({ imports: [scheme, FeatureModule] })
  class AppModule {}

  const errors: string[] = [];
  const logger = { log() {}, warn() {}, error: (error) => errors.push(String(error)) };
  const app = await NestFactory.create<NestExpressApplication>(AppModule, {
    abortOnError: false,
    logger,
    ...options,
  });
  running.push(app);
  configure?.(app);
  await app.listen(0, '127.0.0.1');
  const origin = await app.getUrl();
  return { origin, errors, send: (target, init?) => send(origin, target, init) };
}

/** Unlike `fetch`, this sends the target as written, and a body with any method. */
async function send(origin, path, { body, method = body ? 'POST' : 'GET', headers }: any = {}) {
  const isSized = body !== undefined && !headers?.['transfer-encoding'];
  const length = isSized && { 'content-length': Buffer.byteLength(body) };
  const response: any = await new Promise((resolve, reject) => {
    request(origin, { path, method, headers: { ...length, ...headers } }, resolve)
      .on('error', reject)
      .end(body);
  });
  const bytes = await buffer(response);
  const isJson = bytes.length > 0 && response.headers['content-type']?.includes('json');
  const json = isJson ? JSON.parse(bytes.toString()) : undefined;
  return { status: response.statusCode, headers: response.headers, bytes, json };
}

export function refusal(status, errorCode, message = '') {
  return { status, json: { errorCode, message: expect.stringContaining(message) } };
}

export function signatureError(code) {
  return expect.objectContaining({ name: 'SignatureError', code });
}

export function unixTime(secondsFromNow) {
  return Math.floor(Date.now() / 1000) + secondsFromNow;
}

export function ssofyHeader(hash, salt) {
  return Buffer.from(JSON.stringify({ hash, salt })).toString('base64');
}
