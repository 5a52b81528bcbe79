import type { INestApplicationContext } from '@nestjs/common';
import {
  HandlerReader,
  type HandlerStatus,
} from '../../../access/deliveries/control/handler.reader.js';
import {
  countLeftOut,
  LEFT_OUT,
  type LeftOutCounts,
  type LeftOutReason,
} from '../../../access/deliveries/queue/run.entity.js';
import { BACKFILL_HANDLER } from '../../../operations/actions/handler.actions.js';
import { SetupError } from '../../../platform/common/errors.js';
import { counted, printable } from '../../../platform/common/text.js';
import { readPeriod } from '../../../platform/config/period.js';
import { Settings } from '../../../platform/config/settings.js';
import { ListPrinter } from '../list-printer.js';
import { act } from '../perform.js';
import { withReceiver } from '../with-receiver.js';

interface Flags {
  leavers?: boolean;
  since?: string;
  dryRun?: boolean;
  json?: boolean;
}

export async function run(name: string, flags: Flags): Promise<number> {
  const { leavers, since, dryRun, json } = flags;
  if (dryRun && !leavers) throw new SetupError('--dry-run needs --leavers.');
  if (dryRun) await withReceiver((receiver) => preview(receiver, name, flags));
  else {
    const status = await act(BACKFILL_HANDLER, { name, leavers, since });
    const lines = leavers ? describeReplay(status) : [describeBackfill(status)];
    console.log(json ? JSON.stringify(status) : lines.map(printable).join('\n'));
  }
  return 0;
}

async function preview(
  receiver: INestApplicationContext,
  name: string,
  flags: Flags,
): Promise<void> {
  const { since } = readPeriod(flags, receiver.get(Settings).timeZone, '--');
  const totals = { name, total: 0, leftOut: {} };
  const printer = new ListPrinter('leavers', flags.json);
  for await (const forecasts of receiver.get(HandlerReader).previewReplay(name, since)) {
    for (const { entry, leftOut = null } of forecasts) {
      const { userId, username, receivedAt } = entry;
      const outcome = leftOut ? `left out: ${LEFT_OUT[leftOut]}` : 'replayed';
      printer.add(
        { userId, username, receivedAt, leftOut },
        `${username ?? '-'} (${userId}): ${outcome}`,
      );
    }
    totals.total += forecasts.length;
    countLeftOut(totals.leftOut, forecasts);
  }
  printer.end(totals, [
    ...describeCounts(name, totals.total, totals.leftOut),
    'Nothing was changed.',
  ]);
}

function describeBackfill(status: HandlerStatus): string {
  const { done = 0, skipped = 0, total = 0 } = status.backfill ?? {};
  return total > 0
    ? `${status.name} has yet to get ${total - done - skipped} of ${counted(total, 'record')}. ${nextStep(status)}`
    : `There is nothing to backfill, since no current record matches the events that ${status.name} subscribes to.`;
}

function describeReplay(status: HandlerStatus): string[] {
  const { total = 0, expectedLeftOut = {} } = status.replay ?? {};
  return [
    ...describeCounts(status.name, total, expectedLeftOut),
    `Each leaver is checked again just before delivery. ${nextStep(status)}`,
  ];
}

function describeCounts(name: string, total: number, counts: LeftOutCounts): string[] {
  const leftOut = Object.entries(counts) as [LeftOutReason, number][];
  const replayed = leftOut.reduce((rest, [, count]) => rest - count, total);
  return [
    `As things stand, ${name} gets ${replayed} of ${counted(total, 'leaver')}.`,
    ...leftOut.map(([reason, count]) => `  ${count} left out: ${LEFT_OUT[reason]}`),
  ];
}

function nextStep({ paused }: HandlerStatus): string {
  return paused
    ? 'The handler is paused, and gets nothing until you resume it.'
    : 'The service works through them, and `handlers` shows the progress.';
}
