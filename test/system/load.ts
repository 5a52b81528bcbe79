import type { Envelope } from '../../src/protocol/index.js';
import type { Client } from '../support/client.js';
import { eventually, range } from '../support/wait.js';

const SENDERS = 16;
const MAX_EVENTS = 20_000;

/** Distinct creates in bursts, with a record of which were acknowledged. */
export class Load {
  readonly sent: Envelope[] = [];
  readonly acknowledged = new Map<Envelope, string>();
  /** The code of each other answer, or `lost` where none came. */
  readonly failures: string[] = [];

  constructor(private readonly senders = SENDERS) {}

  /** Keeps sending to the clients in turn while `meanwhile` runs. */
  async during(clients: Client[], meanwhile: () => Promise<unknown>) {
    let isOn = true;
    const senders = range(this.senders).map(async (index) => {
      const { sender } = clients[index % clients.length]!;
      while (isOn && this.sent.length < MAX_EVENTS) {
        // An organization without a code is made anew by every create, so a second effect shows.
        const envelope = sender.envelope('CREATE_ORGANIZATION', { name: `n${this.sent.length}` });
        this.sent.push(envelope);
        const reply = await sender.post(envelope).catch(() => undefined);
        if (reply?.code === '200') this.acknowledged.set(envelope, reply.id!);
        else return void this.failures.push(reply?.code ?? 'lost');
      }
    });
    await meanwhile().finally(() => (isOn = false));
    await Promise.all(senders);
  }

  acknowledgedMore(count: number) {
    const wanted = this.acknowledged.size + count;
    return eventually(() => expect(this.acknowledged.size).toBeGreaterThanOrEqual(wanted));
  }

  /** Every acknowledged event is there, and sending everything again adds none twice. */
  async verify({ list, sender }: Client) {
    const stored = new Set((await list('/organizations')).map(({ id }) => id));
    expect([...this.acknowledged.values()].filter((id) => !stored.has(id))).toEqual([]);

    const again = [...this.sent];
    await Promise.all(
      range(SENDERS).map(async () => {
        for (let envelope = again.pop(); envelope; envelope = again.pop()) {
          const id = this.acknowledged.get(envelope) ?? expect.any(String);
          expect(await sender.post(envelope)).toMatchObject({ code: '200', id });
        }
      }),
    );
    const names = range(this.sent.length)
      .map((n) => `n${n}`)
      .sort();
    expect((await list('/organizations')).map(({ name }) => name).sort()).toEqual(names);
    expect((await list('/events')).map(({ payload }) => payload.name).sort()).toEqual(names);
  }
}
