import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { SchemeContext, Verification } from './scheme.context.js';

/** Makes the parameter decorator that gives a route the verified facts, or one of them. */
export function createFactsDecorator<Verified extends Verification>(
  scheme: SchemeContext<Verified>,
): (fact?: keyof Verified['facts']) => ParameterDecorator {
  return createParamDecorator(
    (fact: keyof Verified['facts'] | undefined, context: ExecutionContext) => {
      const facts: Verified['facts'] = scheme.verificationOf(context).facts;
      return fact === undefined ? facts : facts[fact];
    },
  );
}
