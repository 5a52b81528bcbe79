import { wiki } from './wiki.js';

export default [
  wiki,
  // Plain handlers for two more systems. Each fails for one leaver, until an operator retries or skips.
  {
    name: 'close-mailbox',
    on: 'USER_DEACTIVATED',
    handle(event, { attempt, logger }) {
      if (!event.record && attempt <= 2) throw new Error('The mail system answered HTTP 503');
      logger.log({ message: 'Mailbox closed', username: event.previous?.username });
    },
  },
  {
    name: 'revoke-badge',
    on: 'USER_DEACTIVATED',
    handle({ previous }, { logger }) {
      if (previous?.username === 'tom.hale') throw new Error('No badge was issued to tom.hale');
      logger.log({ message: 'Badge revoked', username: previous?.username });
    },
  },
];
