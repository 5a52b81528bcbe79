import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import type { Observable } from 'rxjs';
import { signOnSend } from '../core/response.signer.js';
import { scheme } from './ssofy.context.js';
import { ssofySignature } from './ssofy.signer.js';

/** Signs the JSON response of a guarded route with the secret that signed the request. */
@Injectable()
export class SsofyResponseInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { facts, secret, dialect } = scheme.verificationOf(context);
    signOnSend(context, 'Signature', (body) => {
      return ssofySignature({ path: facts.path, params: parseJson(body), secret, dialect }).header;
    });
    return next.handle();
  }
}

function parseJson(body: Buffer): unknown {
  try {
    return body.length === 0 ? {} : JSON.parse(body.toString());
  } catch {
    // The parser's own message quotes the body, which does not belong in a log.
    throw new Error('Only JSON can be signed. Return an object or an array.');
  }
}
