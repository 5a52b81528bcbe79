import {
  Body,
  Controller,
  HttpCode,
  Module,
  Post,
  UseFilters,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import {
  BearerTokenGuard,
  DecryptionPipe,
  OneAccessError,
  OneAccessExceptionFilter,
  OneAccessProtocolModule,
  SignatureInterceptor,
  type OneAccessMessage,
} from 'oneaccess-receiver';
import type { Reply } from 'oneaccess-receiver/protocol';

@Controller('identity')
@UseGuards(BearerTokenGuard)
@UseInterceptors(SignatureInterceptor)
@UseFilters(OneAccessExceptionFilter)
export class IdentityController {
  @Post()
  @HttpCode(200)
  receive(@Body(DecryptionPipe) message: OneAccessMessage): Reply {
    if (message.type === 'CHECK_URL') return message.reply(message.text);
    if (message.type !== 'CREATE_USER') throw new OneAccessError('400', 'Unsupported event type');
    // Validating, storing and noticing duplicates are up to you here.
    const { username } = JSON.parse(message.text) as { username: string };
    return message.reply({ id: username });
  }
}

// The token and the keys are left out, so they come from the ONEACCESS_* variables.
@Module({ imports: [OneAccessProtocolModule.forRoot({})], controllers: [IdentityController] })
export class AppModule {}
