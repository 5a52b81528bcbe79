import type { Message } from '../../platform/common/messages/message.js';
import { SharedValue } from '../../platform/database/shared-value.js';
import type { Queryable } from '../../platform/database/transaction.js';

/** Where the service that started last has its API and its console. Null if it leaves one out. */
export interface ServicePaths {
  api: string | null;
  console: string | null;
  /** Without it, the console is on only while there is a named operator. */
  hasAdminToken: boolean;
}

/** In the database, since a command knows nothing of an application's options or its prefix. */
export const SERVICE_PATHS = new SharedValue<ServicePaths>('service-paths');

/** How to review a handler whose code is in the application, where no command can load it. */
export async function howToReview(source: Queryable, name: string): Promise<Message> {
  const paths = await SERVICE_PATHS.read(source);
  if (!paths?.api) return { code: 'reviewNeedsApi', name };
  const route = `${paths.api}/handlers/${encodeURIComponent(name)}/review`;
  return paths.console
    ? { code: 'reviewInConsole', name, route, page: `${paths.console}#handlers` }
    : { code: 'reviewByApi', name, route };
}
