// Years pass in minutes here, so every replica and command loads this file, which shortens the waits
// that no setting does.
import { DELAYS } from '../dist/src/access/accounts/delays.js';
import { AUTOMATIC } from '../dist/src/access/leavers/brake.js';

Object.assign(DELAYS, { lag: 3000, secondLook: 3000 });

// The brake's hour is over at once, unless the soak says when it began.
const { HOUR_BEGAN_AT } = process.env;
Object.defineProperty(AUTOMATIC, 'window', {
  get: () => (HOUR_BEGAN_AT ? Date.now() - Number(HOUR_BEGAN_AT) : 0),
});
