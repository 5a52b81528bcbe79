import { SetupError } from './errors.js';

/** @param host Nest's `HttpAdapterHost`. An application that serves no HTTP has no adapter. */
export function assertExpress(
  host: { httpAdapter?: { getType(): string } | null },
  user: string,
): void {
  const platform = host.httpAdapter?.getType() ?? 'express';
  if (platform === 'express') return;
  throw new SetupError(
    `${user} needs Express, and this application runs on ${platform}. Use @nestjs/platform-express.`,
  );
}
