import type { ExecutionContext } from '@nestjs/common';

export interface Verification {
  /** What the route may see. The rest of a verification, such as the secret, stays inside. */
  facts: { signature: string; expiresAt?: Date };
}

/** What one scheme's module, guard, decorators and interceptor share. */
export class SchemeContext<Verified extends Verification> {
  /** The injection token of the module's options, and the metadata key of a route's. */
  readonly optionsKey: symbol;
  /** Kept beside the request, not on it, so that logging a request cannot print a secret. */
  readonly verifications = new WeakMap<object, Verified>();

  constructor(readonly name: string) {
    this.optionsKey = Symbol(`options of ${name}Module.forRoot()`);
  }

  verificationOf(context: ExecutionContext): Verified {
    const verification = this.verifications.get(context.switchToHttp().getRequest());
    if (!verification) {
      const route = `${context.getClass().name}.${context.getHandler().name}`;
      throw new Error(`${route} is not guarded by ${this.name}Guard. Add @${this.name}() to it.`);
    }
    return verification;
  }
}
