export { BearerTokenGuard } from './callback/bearer-token.guard.js';
export { DecryptionPipe, type OneAccessMessage } from './callback/decryption.pipe.js';
export { OneAccessExceptionFilter } from './callback/oneaccess-exception.filter.js';
export { OneAccessProtocolModule } from './callback/oneaccess-protocol.module.js';
export { isOneAccessRoute } from './callback/own-route.js';
export { SignatureInterceptor } from './callback/signature.interceptor.js';
export type { OneAccessProtocolOptions } from './config/setting-options.interface.js';
export type { Page } from './database/page.js';
export type { OrganizationFilter, UserFilter } from './directory/directory.filters.js';
export { DirectoryService } from './directory/directory.service.js';
export type { Organization, User } from './directory/records.js';
export type { Account, Accounts, AccountsHandler } from './handlers/accounts.interface.js';
export { defineHandler } from './handlers/define-handler.js';
export type {
  AfterCommitContext,
  BeforeCommitContext,
  BeforeCommitEvent,
  OneAccessHandler,
} from './handlers/handler.interface.js';
export { OnOneAccessEvent } from './handlers/on-oneaccess-event.decorator.js';
export type { OneAccessEvent, OneAccessEventType, OneAccessTransition } from './journal/event.js';
export type { OneAccessOptions } from './oneaccess.module-definition.js';
export { OneAccessModule } from './oneaccess.module.js';
export { OneAccessError } from './protocol/oneaccess.error.js';
