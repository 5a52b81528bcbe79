// Stands in for a mail system that is down at first: the delivery fails until an operator retries.
export default [
  {
    name: 'close-mailbox',
    on: 'USER_DEACTIVATED',
    handle(event, { attempt, logger }) {
      if (!event.record && attempt <= 2) throw new Error('The mail system answered HTTP 503');
      logger.log({ message: 'Mailbox closed', username: event.previous?.username });
    },
  },
];
