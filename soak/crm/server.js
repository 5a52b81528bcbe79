import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

/** The system's API, on loopback. It fails now and then, answers late, and at times limits its rate. */
export class Server {
  counts = { failures: 0, overRate: 0 };
  /** The calls that it takes in a tenth of a second. */
  rate = Infinity;
  #tenth = { number: 0, calls: 0 };
  #server = createServer((request, response) => this.#serve(request, response));

  constructor(system, random) {
    Object.assign(this, { system, random });
  }

  async start() {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${this.#server.address().port}`;
  }

  async #serve(request, response) {
    const name = request.url.slice(1);
    try {
      const values = await json(request);
      if (this.#isOverRate()) return response.writeHead(429).end('Too many requests');
      this.#failNowAndThen(name);
      const result = JSON.stringify(this.system.calls[name](values) ?? null);
      // A slow answer is out of date when it arrives.
      if (this.random(50) === 0) await sleep(this.random(40));
      this.#failNowAndThen(name);
      response.end(result);
    } catch (error) {
      response.writeHead(500).end(error.message);
    }
  }

  #isOverRate() {
    const number = Math.floor(Date.now() / 100);
    if (this.#tenth.number !== number) this.#tenth = { number, calls: 0 };
    const isOver = (this.#tenth.calls += 1) > this.rate;
    if (isOver) this.counts.overRate += 1;
    return isOver;
  }

  /** A list has so many pages that a large one would hardly ever come through. */
  #failNowAndThen(name) {
    if (name === 'list' || this.random(400) > 0) return;
    this.counts.failures += 1;
    throw new Error('Unavailable');
  }
}
