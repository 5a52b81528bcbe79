export { checkAccounts } from './check-accounts.js';
export { organizationEvent, userEvent } from './events.js';
export { handlerContext } from './handler-context.js';
