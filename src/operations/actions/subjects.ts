// What an entry of the trail names, from what a person typed. Each is null if there is no such thing.
import { CodedError } from '../../platform/common/errors.js';
import { userNamed } from '../../records/directory/stored-records.js';
import type { ActionServices } from './action-services.js';

export async function knownHandler(
  name: string | undefined,
  { handlerReader }: ActionServices,
): Promise<string | null> {
  if (name === undefined) return null;
  return (await handlerReader.list()).find((handler) => handler.name === name)?.name ?? null;
}

/** @param text A username, or an id. */
export async function knownUserId(
  text: string | undefined,
  { database }: ActionServices,
): Promise<string | null> {
  try {
    return text === undefined ? null : (await userNamed(database.reader, text)).id;
  } catch (error) {
    if (error instanceof CodedError) return null;
    throw error;
  }
}
