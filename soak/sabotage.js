// Breaks the product on purpose, to show that the soak notices: npm run soak -- --sabotage NAME
import { Transaction } from '../dist/src/database/transaction.js';
import { EventOrder } from '../dist/src/directory/event.order.js';

/** Silently leaves out every tenth row of a table. */
function losing(entityName) {
  const { insert } = Transaction.prototype;
  let count = 0;
  Transaction.prototype.insert = function (entity, rows, clause) {
    const kept = entity.name === entityName ? rows.filter(() => (count += 1) % 10) : rows;
    return insert.call(this, entity, kept, clause);
  };
}

const SABOTAGES = {
  receipts: () => losing('ReceiptEntity'),
  deliveries: () => losing('DeliveryEntity'),
  order: () => (EventOrder.prototype.precedesLossOf = () => false),
};

SABOTAGES[process.env.SABOTAGE]();
