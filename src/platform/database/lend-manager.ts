import type { EntityManager, QueryRunner } from 'typeorm';
import type { Query } from './dialect.interface.js';
import type { Transaction } from './transaction.js';

/**
 * Lends a transaction to code that is not ours. Once the borrower has ended, its manager refuses
 * queries and none is still under way, so nothing of it can land in a later transaction.
 */
export async function lendManager<T>(
  transaction: Transaction,
  borrower: (manager: EntityManager) => Promise<T>,
): Promise<T> {
  const { runner, dialect } = transaction;
  let isOver = false;
  let unanswered = 0;
  let lastQuery: Promise<unknown> = Promise.resolve();

  const query = (...parameters: Query): Promise<unknown> => {
    unanswered += 1;
    const result = lastQuery
      .then(() => {
        if (isOver) throw new Error("The handler has ended, and the event's transaction with it");
        return (
          dialect.queryForHandler?.(runner, ...parameters) ??
          runner.query(...(parameters as Parameters<QueryRunner['query']>))
        );
      })
      .finally(() => (unanswered -= 1));
    lastQuery = result.catch(() => undefined);
    return result;
  };
  // Told that a transaction is open, TypeORM nests its own as savepoints and never commits ours.
  const lent = Object.assign(Object.create(runner) as QueryRunner, {
    query,
    isTransactionActive: true,
    transactionDepth: 1,
    release: () => Promise.resolve(),
  });

  await transaction.query('SAVEPOINT lent');
  let result: T;
  try {
    result = await borrower(runner.connection.createEntityManager(lent));
    if (unanswered > 0) throw new Error('The handler returned without awaiting a query');
  } finally {
    isOver = true;
    if (unanswered > 0) await dialect.interrupt(runner);
    await lastQuery;
  }
  // This fails if the borrower ended the transaction, or broke it and hid the error.
  await transaction.query('RELEASE SAVEPOINT lent');
  return result;
}
