import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';

const app = await NestFactory.create(AppModule);
// Lets running handlers finish, and hands their work over at once, when the process is stopped.
app.enableShutdownHooks();
await app.listen(process.env.PORT ?? 3000);
