import { Body, Controller, Get, Post, UseInterceptors } from '@nestjs/common';
import { OpenEndpoints, VerifiedOpenEndpoints } from 'oneaccess-receiver/openendpoints';
import { Ssofy, SsofyResponseInterceptor } from 'oneaccess-receiver/ssofy';
import {
  UrlSignature,
  UrlSignatureResponseInterceptor,
  VerifiedUrlSignature,
} from 'oneaccess-receiver/url-signature';
import { UNSUBSCRIBE } from './settings.js';

@Controller()
export class ShopController {
  @Get('unsubscribe')
  @OpenEndpoints(UNSUBSCRIBE)
  unsubscribe(@VerifiedOpenEndpoints('values') values: { email: string }): object {
    return { unsubscribed: values.email };
  }

  @Post('orders')
  @UrlSignature()
  @UseInterceptors(UrlSignatureResponseInterceptor)
  placeOrder(@VerifiedUrlSignature('publicKey') partner: string, @Body() order: object): object {
    return { partner, order };
  }

  @Post('ssofy/user')
  @Ssofy()
  @UseInterceptors(SsofyResponseInterceptor)
  findUser(@Body('id') id: string): object {
    return { user: { id } };
  }
}
