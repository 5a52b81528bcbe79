import {
  createParamDecorator,
  type ExecutionContext,
  Injectable,
  type PipeTransform,
} from '@nestjs/common';
import type { Request } from 'express';
import { ProtocolSettings } from '../../platform/config/protocol.settings.js';
import { encrypt } from '../../protocol/ciphers.js';
import type { Envelope, Reply } from '../../protocol/envelope.js';
import type { IncomingMessage } from '../recording/incoming.interface.js';
import { openData } from './request/open-data.js';

/** A decrypted callback. */
export interface OneAccessMessage extends IncomingMessage {
  /** The body of a successful answer, encrypted with the cipher that opened the request. */
  reply(message?: object | string | null): Reply;
}

/** `@Body()` in a closure, where the host's global pipes, which run first, cannot alter it. */
export const SealedBody = createParamDecorator(
  (_: unknown, context: ExecutionContext) => (): unknown =>
    context.switchToHttp().getRequest<Request>().body,
);

/** Decrypts the envelope that `SignatureInterceptor` has verified. */
@Injectable()
export class DecryptionPipe implements PipeTransform<Envelope, OneAccessMessage> {
  constructor(private readonly settings: ProtocolSettings) {}

  transform(body: Envelope | (() => Envelope)): OneAccessMessage {
    const envelope = typeof body === 'function' ? body() : body;
    const { text, cipher } = openData(envelope, this.settings);
    const reply: OneAccessMessage['reply'] = (message) => {
      const success = { code: '200', message: 'success' };
      if (message === undefined || message === null) return success;
      const plain = typeof message === 'string' ? message : JSON.stringify(message);
      return { ...success, data: encrypt(plain, cipher) };
    };
    return { envelope, type: envelope.eventType.trim(), text, reply };
  }
}
