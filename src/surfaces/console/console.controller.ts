import { fileURLToPath } from 'node:url';
import { Controller, Get, NotFoundException, Param, Req, Res, UseGuards } from '@nestjs/common';
import type { Request, Response } from 'express';
import { ConsoleGuard } from './console.guard.js';
import { ASSETS, consolePage } from './console.page.js';

/** Where the build puts the bundle of `ui/`. */
const ASSETS_FOLDER = fileURLToPath(new URL('assets', import.meta.url));

/** Serves static files only: all data comes from the API, which checks the token. */
@Controller('console')
@UseGuards(ConsoleGuard)
export class ConsoleController {
  @Get()
  page(@Req() request: Request): string {
    // Not a redirect to one spelling: a proxy that redirects to the other would make it a loop.
    return consolePage(request.path.endsWith('/') ? './' : 'console/');
  }

  @Get(':name')
  asset(@Param('name') name: string, @Res() response: Response): void {
    if (!ASSETS.includes(name)) throw new NotFoundException('The console has no such file.');
    response.sendFile(name, { root: ASSETS_FOLDER });
  }
}
