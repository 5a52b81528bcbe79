import { messageOf } from '../../../platform/common/errors.js';
import { type Envelope, MUST_FAIL } from '../../../protocol/envelope.js';
import {
  OneAccessSender,
  type OneAccessSenderOptions,
  type OpenedReply,
} from '../../../protocol/oneaccess.sender.js';
import { LETTERS, randomText } from '../../../protocol/random-text.js';
import { MAX_ID_LENGTH } from '../../../records/directory/records.js';
import type { Report } from './report.js';

const DAY_MS = 86_400_000;

type Noun = 'user' | 'organization';

/** Puts a receiver through what OneAccess would, knowing only the protocol. */
export class ReceiverCheck {
  private readonly sender: OneAccessSender;
  /** Every id that the receiver has handed out, including for requests it should have refused. */
  private readonly made = { user: new Set<string>(), organization: new Set<string>() };

  constructor(
    private readonly options: OneAccessSenderOptions,
    private readonly tolerance: number,
    private readonly name: string,
    private readonly report: Report,
  ) {
    this.sender = new OneAccessSender(options);
  }

  async run(): Promise<void> {
    const { name } = this;
    await this.report.step('URL check', () => this.checkUrl());
    const organizationId = await this.checkRecord('organization', { code: name, name });
    await this.checkRecord('user', { username: name, name, organizationId, disabled: false });
    await this.checkRefusals(organizationId);
    await this.remove('user');
    await this.remove('organization');
  }

  private async checkUrl(): Promise<void> {
    const text = randomText(16);
    const { data } = accepted(await this.sender.send('CHECK_URL', text));
    if (data !== text) throw new Error('the reply is not the string that was sent');
  }

  private async checkRecord(noun: Noun, fields: object): Promise<string | undefined> {
    const create = this.envelope('CREATE', noun, fields);
    const created = await this.report.step(`create ${noun}`, () => this.save(noun, create));
    if (!created) {
      for (const step of [`repeat ${noun}`, `update ${noun}`, `& and Chinese in ${noun} name`]) {
        this.report.skip(step, 'the create failed');
      }
      return undefined;
    }
    let id = created;
    await this.report.step(`repeat ${noun}`, async () => {
      id = await this.save(noun, create);
      if (id !== created) throw new Error('the same request got another id');
    });
    // As OneAccess does, this takes the id of the latest reply.
    const rename = async (name: string): Promise<void> => {
      id = await this.save(noun, this.envelope('UPDATE', noun, { ...fields, id, name }));
    };
    await this.report.step(`update ${noun}`, () => rename(`${this.name} updated`));
    await this.report.step(`& and Chinese in ${noun} name`, () => rename(`${this.name} R&D 研发`));
    return id;
  }

  private async checkRefusals(organizationId: string | undefined): Promise<void> {
    const { options, tolerance, report } = this;
    const refuses = (change: Partial<OneAccessSenderOptions>, age = 0) => {
      return async (): Promise<void> => {
        const username = `${this.name}-${randomText(4)}`;
        const { code, id } = await new OneAccessSender({ ...options, ...change }).send(
          'CREATE_USER',
          { username, name: username, organizationId, disabled: true },
          { nonce: MUST_FAIL + randomText(8, LETTERS), timestamp: Date.now() - age },
        );
        if (id) this.made.user.add(id);
        if (code === '200') throw new Error('the request was accepted');
        if (code !== '401') throw new Error(`the code is ${code} and not 401`);
      };
    };
    await report.step('refuse a wrong token', refuses({ token: MUST_FAIL + randomText(24) }));
    const [signature, timestamp] = ['refuse a wrong signature', 'refuse an old timestamp'];
    if (!options.signatureKey) report.skip(signature, 'ONEACCESS_SIGNATURE_KEY is off');
    else await report.step(signature, refuses({ signatureKey: randomText(16) }));
    if (tolerance === 0) report.skip(timestamp, 'ONEACCESS_TIMESTAMP_TOLERANCE is 0');
    else await report.step(timestamp, refuses({}, tolerance + DAY_MS));
  }

  private async remove(noun: Noun): Promise<void> {
    const step = `delete ${noun}`;
    if (this.made[noun].size === 0) {
      this.report.skip(step, 'none was created');
      return;
    }
    await this.report.step(step, async () => {
      const left: string[] = [];
      for (const id of this.made[noun]) {
        await this.sender
          .post(this.envelope('DELETE', noun, { id }))
          .then(accepted)
          .catch((error: unknown) => left.push(`${id} (${messageOf(error)})`));
      }
      if (left.length > 0) throw new Error(`remove by hand: ${left.join(', ')}`);
    });
  }

  private async save(noun: Noun, envelope: Envelope): Promise<string> {
    const { id } = accepted(await this.sender.post(envelope));
    if (!id) throw new Error('the reply has no {"id":"..."}');
    this.made[noun].add(id);
    if (id.length > MAX_ID_LENGTH) throw new Error(`the id is over ${MAX_ID_LENGTH} characters`);
    return id;
  }

  private envelope(action: string, noun: Noun, fields: object): Envelope {
    return this.sender.envelope(`${action}_${noun.toUpperCase()}`, fields);
  }
}

function accepted(reply: OpenedReply): OpenedReply {
  if (reply.code !== '200') throw new Error(`code ${reply.code}, ${reply.message}`);
  return reply;
}
