/** On a terminal one line that is rewritten; in a log, a line for each tenth. */
export function showProgress(verb: string, done: number, total: number, step = 1): void {
  const text = `${verb} ${done} of ${total}`;
  const tenth = (count: number): number => Math.floor((count * 10) / total);
  if (process.stderr.isTTY) process.stderr.write(`\r${text}${done === total ? '\n' : ''}`);
  else if (tenth(done) > tenth(done - step)) console.error(text);
}
