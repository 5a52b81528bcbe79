import type { HandlerStatus } from '../../../../access/deliveries/control/handler.reader.js';
import { useResource } from '../use-resource.js';

/** For the pages that show the handlers beside something else, and so can do without them. */
export function useHandlers(): HandlerStatus[] {
  return useResource<{ items: HandlerStatus[] }>('handlers').data?.items ?? [];
}
