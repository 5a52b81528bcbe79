// Run with ONEACCESS_HANDLERS=examples/handler-file/handlers.mjs. The file imports nothing.
export default [
  {
    // After the commit: retried until it succeeds, so it must be safe to run twice.
    name: 'revoke-access',
    on: 'USER_DEACTIVATED',
    async handle(event, { logger }) {
      // Call your own system here, and throw if it fails.
      logger.log({ message: 'Access revoked', userId: event.subjectId });
    },
  },
  {
    // Before the commit: it can refuse the event, and the OneAccess administrator sees why.
    name: 'require-email',
    on: 'CREATE_USER',
    phase: 'before-commit',
    handle(event, context) {
      // A full sync can disable someone by a create, and refusing that would leave them enabled.
      if (event.record.disabled) return;
      if (!event.record.email) context.reject('400', 'This application needs an email address');
    },
  },
];
