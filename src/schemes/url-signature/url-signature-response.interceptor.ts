import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import type { Observable } from 'rxjs';
import { signOnSend } from '../core/response.signer.js';
import { scheme } from './url-signature.context.js';
import { responseHash } from './url-signature.signer.js';

/** Hashes the response of a guarded route with the keys that signed the request. */
@Injectable()
export class UrlSignatureResponseInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { facts, privateKey, options } = scheme.verificationOf(context);
    const { algorithm, responseHeader = 'X-Stretchr-Response-Hash' } = options;
    signOnSend(context, responseHeader, (body) =>
      responseHash({ body, publicKey: facts.publicKey, privateKey, algorithm }),
    );
    return next.handle();
  }
}
