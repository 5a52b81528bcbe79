import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { VERSION } from '../common/version.js';

/** Serves the API's description at `/docs`, and as JSON at `/docs-json`. */
export function serveOpenApi(app: INestApplication): void {
  const title = 'oneaccess-receiver API';
  const head = new DocumentBuilder()
    .setTitle(title)
    .setDescription('The directory that OneAccess has sent, its changes, and their deliveries.')
    .setVersion(VERSION)
    .addBearerAuth({ type: 'http', bearerFormat: 'API_TOKEN or ADMIN_TOKEN' })
    .build();
  SwaggerModule.setup('docs', app, () => SwaggerModule.createDocument(app, head), {
    customSiteTitle: title,
    // Swagger UI would otherwise load a badge from an outside validator.
    swaggerOptions: { validatorUrl: null },
  });
}
