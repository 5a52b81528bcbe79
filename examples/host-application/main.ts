import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';

const app = await NestFactory.create(AppModule);
// The callback is then at /app/callback, and the console at /app/console. To sign in there, run:
//   DATABASE_URL=sqlite:data/app.db npx oneaccess-receiver operators add NAME --role operator
app.setGlobalPrefix('app');
// Lets running handlers finish, and hands their work over at once, when the process is stopped.
app.enableShutdownHooks();
await app.listen(process.env.PORT ?? 3000);
