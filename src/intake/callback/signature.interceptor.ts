import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import type { Request } from 'express';
import type { Observable } from 'rxjs';
import { ProtocolSettings } from '../../platform/config/protocol.settings.js';
import { checkFreshness, checkSignature } from './request/authenticate.js';
import { BodyBudget } from './request/body.budget.js';
import { readEnvelope } from './request/read-envelope.js';

/** Reads the body as an envelope, and checks its signature and its age. */
@Injectable()
export class SignatureInterceptor implements NestInterceptor {
  private readonly budget = new BodyBudget();

  constructor(private readonly settings: ProtocolSettings) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const request = context.switchToHttp().getRequest<Request>();
    const envelope = await readEnvelope(request, this.settings.maxBody, this.budget);
    request.body = envelope;
    checkSignature(envelope, this.settings);
    checkFreshness(envelope, this.settings);
    return next.handle();
  }
}
