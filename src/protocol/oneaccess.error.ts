export const REFUSAL_CODES = ['400', '401', '404', '500'] as const;

export type RefusalCode = (typeof REFUSAL_CODES)[number];

/** Refuses a callback. OneAccess shows the code and the message to its administrator. */
export class OneAccessError extends Error {
  override readonly name = 'OneAccessError';

  /** @param hint The likely cause and its fix. It is logged, and never sent to the caller. */
  constructor(
    readonly code: RefusalCode,
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}
