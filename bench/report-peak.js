// Loaded into each measured process. Not maxRSS, which on Linux starts from that of the parent.
import { readFileSync } from 'node:fs';

process.on('exit', () => {
  console.error('peak', /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
});
