// Breaks the product on purpose, to show that the soak notices: npm run soak -- --sabotage NAME
import { AccountDelivery } from '../dist/src/access/accounts/account.delivery.js';
import { AccountList } from '../dist/src/access/accounts/review/account-list.js';
import { AccountSystem } from '../dist/src/access/handlers/account-system.js';
import { Transaction } from '../dist/src/platform/database/transaction.js';
import { HandlerQueue } from '../dist/src/access/deliveries/worker/handler.queue.js';
import { EventOrder } from '../dist/src/records/directory/changes/event.order.js';
import { EventBatch } from '../dist/src/intake/recording/event.batch.js';

/** Puts a function in a method's place. It gets the original, bound, and then the arguments. */
function replace({ prototype }, name, replacement) {
  const original = prototype[name];
  if (!original) throw new Error(`There is no method ${name} to sabotage`);
  prototype[name] = function (...values) {
    return replacement.call(this, original.bind(this), ...values);
  };
}

function changeRows(entityName, change) {
  replace(Transaction, 'insert', (insert, entity, rows, clause) =>
    insert(entity, entity.name === entityName ? change(rows) : rows, clause),
  );
}

/** Silently leaves out every other row of a table. It spares `crm`, whose checks would fail first. */
function lose(entityName) {
  let count = 0;
  changeRows(entityName, (rows) =>
    rows.filter(({ handler }) => handler === 'crm' || (count += 1) % 2),
  );
}

/** Has the handler called with these deliveries, whatever has become of their people. */
function dropVerdicts(isAffected) {
  replace(HandlerQueue, 'jobsOf', async (jobsOf, ...values) =>
    (await jobsOf(...values)).map((job) =>
      isAffected(job.delivery) ? { ...job, verdict: undefined } : job,
    ),
  );
}

const SABOTAGES = {
  receipts: () => lose('ReceiptEntity'),
  deliveries: () => lose('DeliveryEntity'),
  order: () => replace(EventOrder, 'precedesLossOf', () => false),
  // Some outcomes are never written, so the ledger disagrees with what the handlers did.
  ledger: () => lose('RevocationEntity'),

  // A leaver's account stays open, though the ledger says done.
  close: () => replace(AccountSystem, 'close', () => Promise.resolve()),
  // An open account keeps the fields that it was opened with.
  put: () =>
    replace(AccountDelivery, 'put', (put, situation) =>
      situation.name === 'open' ? { outcome: 'done' } : put(situation),
    ),
  // A revocation is done without a word on whether it was read back.
  'read-back': () =>
    replace(AccountDelivery, 'closeForLeaver', async (close, situation) => ({
      ...(await close(situation)),
      verification: undefined,
    })),
  // The review overlooks every tenth account.
  review: () =>
    replace(AccountList, 'add', (add, account, groups) => account.id % 10 && add(account, groups)),

  // Nobody is taken out of a group.
  groups: () => replace(AccountSystem, 'leave', () => Promise.resolve()),
  // The trail takes every close for an update.
  trail: () =>
    changeRows('TrailEntity', (rows) =>
      rows.map((row) => ({
        ...row,
        action: row.action.replace('account.close', 'account.update'),
      })),
    ),

  // A replica writes deliveries only for the handlers that it has itself.
  'missing-handler': () =>
    replace(EventBatch, 'write', function (write, own) {
      this.handlers = this.handlers?.filter(({ name }) => name === 'crm');
      return write(own);
    }),
  // Whichever release holds the lease is called with every delivery.
  'changed-on': () => replace(HandlerQueue, 'selected', (_, jobs) => ({ jobs })),
  // A replay leaves out nobody.
  replay: () => dropVerdicts(({ kind }) => kind !== 'live'),
  // The ledger says that leavers are held, but their deliveries go.
  'mass-removal': () =>
    changeRows('DeliveryEntity', (rows) =>
      rows.map((row) => (row.status === 'held' ? { ...row, status: 'pending' } : row)),
    ),
  // Every delivery that was open in the backup is made, even for someone who has left since.
  restore: () => dropVerdicts(({ kind }) => kind === 'live'),
};

SABOTAGES[process.env.SABOTAGE]();
