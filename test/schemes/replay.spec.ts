import { Controller, Get, Head } from '@nestjs/common';
import fc from 'fast-check';
import {
  OpenEndpoints,
  openEndpointsHash,
  OpenEndpointsModule,
} from 'oneaccess-receiver/openendpoints';
import { MemoryReplayStore, Ssofy, SsofyModule, ssofySignature } from 'oneaccess-receiver/ssofy';
import { refusal, SEEDED, serve, ssofyHeader, unixTime } from './support.js';

describe('the replay check', () => {
  let runs = 0;
  function serveRoute(module, guard, Method = Get) {
    runs = 0;
    @Controller()
    class OnceController {
      @Method('once')
      @guard
      once() {
        runs += 1;
      }
    }
    return serve(module, [OnceController]);
  }

  it('knows an OpenEndpoints hash in either case, and tells the store its deadline', async () => {
    const memory = new MemoryReplayStore();
    const deadlines: Date[] = [];
    const claim = async (id, expiresAt) => {
      deadlines.push(expiresAt);
      return memory.claim(id);
    };
    const { send } = await serveRoute(
      OpenEndpointsModule.forRoot({ secrets: 's', replayStore: { claim } }),
      OpenEndpoints({ includeInHash: ['until'], expiresParameter: 'until' }),
    );
    const until = unixTime(600);
    const hash = openEndpointsHash({
      endpoint: 'once',
      values: [String(until)],
      secret: 's',
    });
    expect((await send(`/once?until=${until}&hash=${hash}`)).status).toBe(200);
    const again = await send(`/once?until=${until}&hash=${hash.toUpperCase()}`);
    expect(again).toMatchObject(refusal(401, 'REPLAYED'));
    expect(deadlines[0]).toEqual(new Date(until * 1000));
  });

  it('knows an SSOfy hash when a value has moved into the salt', async () => {
    const module = SsofyModule.forRoot({
      secrets: 's',
      replayStore: new MemoryReplayStore(),
    });
    const { send } = await serveRoute(module, Ssofy());
    const { hash, salt, header } = ssofySignature({
      path: '/once',
      params: { a: '12' },
      secret: 's',
    });
    expect((await send('/once?a=12', { headers: { signature: header } })).status).toBe(200);
    const moved = await send('/once?a=1', {
      headers: { signature: ssofyHeader(hash, `2${salt}`) },
    });
    expect(moved).toMatchObject(refusal(400, 'REPLAYED'));
  });

  describe.each(['OpenEndpoints', 'SSOfy'])('and a HEAD request under %s', (scheme) => {
    async function serveOnce(Method = Get) {
      const options = { secrets: 's', replayStore: new MemoryReplayStore() };
      const { send } = await (scheme === 'SSOfy'
        ? serveRoute(SsofyModule.forRoot(options), Ssofy(), Method)
        : serveRoute(OpenEndpointsModule.forRoot(options), OpenEndpoints(), Method));
      const hash = openEndpointsHash({ endpoint: 'once', values: [], secret: 's' });
      const { header } = ssofySignature({ path: '/once', params: { hash }, secret: 's' });
      return async (method: string, sent = hash) =>
        (await send(`/once?hash=${sent}`, { method, headers: { signature: header } })).status;
    }
    const refused = scheme === 'SSOfy' ? 400 : 401;

    it("is checked, and neither spends a GET route's signature nor runs it", async () => {
      const ask = await serveOnce();
      expect([await ask('HEAD', 'wrong'), await ask('HEAD'), runs]).toEqual([refused, 204, 0]);
      expect([await ask('GET'), await ask('HEAD'), await ask('GET')]).toEqual([200, 204, refused]);
      expect(runs).toBe(1);
    });

    it('spends the signature of a route that is declared for HEAD', async () => {
      const ask = await serveOnce(Head);
      expect([await ask('HEAD'), await ask('HEAD'), runs]).toEqual([200, refused, 1]);
    });
  });

  it('keeps exactly the latest signatures in memory', () =>
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 5 }),
        fc.array(fc.constantFrom(...'abcdefgh'), { size: 'large' }),
        (capacity, ids) => {
          const store = new MemoryReplayStore(capacity);
          const accepted: string[] = [];
          for (const id of ids) {
            const isNew = !accepted.slice(-capacity).includes(id);
            expect(store.claim(id)).toBe(isNew);
            if (isNew) accepted.push(id);
          }
        },
      ),
      SEEDED,
    ));

  it.each([0, NaN, Infinity])('refuses the capacity %d', (capacity) => {
    expect(() => new MemoryReplayStore(capacity)).toThrow('positive integer');
  });
});
