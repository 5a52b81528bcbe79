import { fileURLToPath } from 'node:url';
import {
  Controller,
  Get,
  Header,
  NotFoundException,
  Param,
  Req,
  Res,
  UseGuards,
} from '@nestjs/common';
import type { Request, Response } from 'express';
import { VERSION } from '../../platform/common/version.js';
import { openApiDocument } from '../api/openapi/document.js';
import { DocsGuard } from './docs.guard.js';

/** Where the build copies Swagger UI. */
const ASSETS_FOLDER = fileURLToPath(new URL('swagger-ui', import.meta.url));
const ASSETS = ['swagger-ui.css', 'swagger-ui-bundle.js', 'favicon-32x32.png'];

// Without `validatorUrl: null`, Swagger UI would load a badge from an outside validator.
const START = `SwaggerUIBundle({
  url: new URL('../docs-json', document.currentScript.src).href,
  dom_id: '#swagger-ui',
  validatorUrl: null,
});`;

/** Serves the API's description. Every address is relative, so a proxy may add a path prefix. */
@Controller()
@UseGuards(DocsGuard)
export class DocsController {
  /** JSON is YAML too. */
  @Get(['docs-json', 'docs-yaml'])
  document(): object {
    return openApiDocument(VERSION);
  }

  @Get('docs')
  page(@Req() request: Request): string {
    const folder = request.path.endsWith('/') ? './' : 'docs/';
    return `<!doctype html>
<html lang="en">
  <meta charset="utf-8" />
  <title>oneaccess-receiver API</title>
  <link rel="icon" href="${folder}favicon-32x32.png" />
  <link rel="stylesheet" href="${folder}swagger-ui.css" />
  <div id="swagger-ui"></div>
  <script src="${folder}swagger-ui-bundle.js"></script>
  <script src="${folder}swagger-ui-init.js"></script>
</html>
`;
  }

  @Get('docs/swagger-ui-init.js')
  @Header('content-type', 'text/javascript')
  start(): string {
    return START;
  }

  @Get('docs/:name')
  asset(@Param('name') name: string, @Res() response: Response): void {
    if (!ASSETS.includes(name)) throw new NotFoundException('The docs have no such file.');
    response.sendFile(name, { root: ASSETS_FOLDER });
  }
}
