import { nameForCheck } from '../../../protocol/check-records.js';
import { ReceiverCheck } from './receiver-check.js';
import { Report } from './report.js';
import { loadSenderOptions } from './sender-options.js';

export async function run(url: string | undefined, { json }: { json?: boolean }): Promise<number> {
  const { options, settings } = loadSenderOptions(url);
  const name = nameForCheck();
  const notice = `Checking ${options.url}. This writes test records named ${name}, and removes them.`;
  (json ? console.error : console.log)(notice);
  const report = new Report(json);
  await new ReceiverCheck(options, settings.timestampTolerance, name, report).run();
  return report.finish();
}
