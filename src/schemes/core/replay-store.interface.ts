/** Remembers the signatures that were accepted, so that each works once. */
export interface ReplayStore {
  /**
   * Records `id` and answers whether it was new, as one atomic step.
   *
   * @param expiresAt When the signature stops being valid, if ever. It can be forgotten then.
   */
  claim(id: string, expiresAt?: Date): boolean | Promise<boolean>;
}

export interface ReplayOptions {
  /** Accept each signature once. On a route, `false` turns the module's store off. */
  replayStore?: ReplayStore | false;
}
