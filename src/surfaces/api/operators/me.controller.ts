import { Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import type { Role } from '../../../operations/operators/operator.entity.js';
import { ApiController } from '../api-controller.decorator.js';
import { askerOf } from '../api-token.guard.js';
import { Operation } from '../openapi/operation.decorator.js';

export interface Me {
  name: string;
  role: Role;
}

@ApiController('me', 'admin')
export class MeApiController {
  @Get()
  @Operation('Get whose token this is')
  get(@Req() request: Request): Me {
    const { actor, role } = askerOf(request);
    return { name: actor, role };
  }
}
