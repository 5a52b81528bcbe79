import { readFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { Controller, Get, NotFoundException, Req, UseGuards } from '@nestjs/common';
import type { Request } from 'express';
import { ConsoleGuard } from './console.guard.js';
import { ASSETS, consolePage } from './console.page.js';
import { CONSOLE_PATH, MountedPaths } from './mounted-paths.js';

/** Where the build puts the bundle of `ui/`. */
const ASSETS_FOLDER = join(import.meta.dirname, 'assets');

/** Serves static files only: all data comes from the API, which checks the token. */
@Controller(CONSOLE_PATH)
@UseGuards(ConsoleGuard)
export class ConsoleController {
  constructor(private readonly paths: MountedPaths) {}

  @Get()
  page(@Req() request: Request): string {
    const { console: page, assets, api } = this.paths;
    // Not a redirect to one spelling: a proxy that redirects to the other would make it a loop.
    const base = request.path.endsWith('/') ? page : posix.dirname(page);
    return consolePage({ assets: relativeFolder(base, assets), api: relativeFolder(base, api) });
  }

  @Get(':name')
  async asset(@Req() request: Request): Promise<string> {
    // Not by @Param(), which a host's global pipes would see.
    const name = ASSETS.find((asset) => asset === request.params.name);
    if (!name) throw new NotFoundException('The console has no such file.');
    const content = await readFile(join(ASSETS_FOLDER, name), 'utf8');
    request.res?.type(name);
    return content;
  }
}

function relativeFolder(from: string, to: string): string {
  return encodeURI(posix.join(posix.relative(from, to) || '.', '/'));
}
