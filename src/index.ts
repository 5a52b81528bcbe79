export { BearerTokenGuard } from './intake/callback/bearer-token.guard.js';
export { DecryptionPipe, type OneAccessMessage } from './intake/callback/decryption.pipe.js';
export { OneAccessExceptionFilter } from './intake/callback/oneaccess-exception.filter.js';
export { OneAccessProtocolModule } from './intake/callback/oneaccess-protocol.module.js';
export { isOneAccessRoute } from './intake/callback/own-route.js';
export { SignatureInterceptor } from './intake/callback/signature.interceptor.js';
export type { OneAccessProtocolOptions } from './platform/config/setting-options.interface.js';
export type { Page } from './platform/database/page.js';
export type { OrganizationFilter, UserFilter } from './records/directory/directory.filters.js';
export { DirectoryService } from './records/directory/directory.service.js';
export type { Organization, User } from './records/directory/records.js';
export type { Account, Accounts, AccountsHandler } from './access/handlers/accounts.interface.js';
export { defineHandler } from './access/handlers/define-handler.js';
export type {
  AfterCommitContext,
  BeforeCommitContext,
  BeforeCommitEvent,
  OneAccessHandler,
} from './access/handlers/handler.interface.js';
export { OnOneAccessEvent } from './access/handlers/on-oneaccess-event.decorator.js';
export { OneAccessAccounts } from './access/handlers/oneaccess-accounts.decorator.js';
export type {
  OneAccessEvent,
  OneAccessEventType,
  OneAccessTransition,
} from './records/journal/event.js';
export type { OneAccessOptions } from './oneaccess.module-definition.js';
export { OneAccessModule } from './oneaccess.module.js';
export { OneAccessError } from './protocol/oneaccess.error.js';
