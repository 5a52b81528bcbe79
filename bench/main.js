// Usage: npm run bench [-- PART ...]. Everything runs on loopback, and ends by itself.
import { cpus, totalmem } from 'node:os';
import { bodies } from './bodies.js';
import { concerns } from './concerns.js';
import { deliveries } from './deliveries.js';
import { erasure } from './erasure.js';
import { jobs } from './jobs.js';
import { large } from './large.js';
import { leavers } from './leavers.js';
import { move } from './move.js';
import { review } from './review.js';
import { scale } from './scale.js';
import { throughput } from './throughput.js';
import { timeToClose } from './time-to-close.js';
import { trail } from './trail.js';

const parts = {
  throughput,
  scale,
  deliveries,
  'time-to-close': timeToClose,
  leavers,
  trail,
  concerns,
  jobs,
  large,
  review,
  erasure,
  move,
  bodies,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
if (!chosen.every((name) => Object.hasOwn(parts, name))) {
  console.error(`The parts are ${Object.keys(parts).join(', ')}.`);
  process.exit(1);
}

const memory = Math.round(totalmem() / 2 ** 30);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${memory} GiB`);
for (const name of chosen) await parts[name]();
