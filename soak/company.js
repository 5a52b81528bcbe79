import assert from 'node:assert/strict';
import { seeded, until } from './support.js';

const TEAMS = 32;
const PEOPLE_A_TEAM = 60;
const DEPARTMENTS = 20;

/**
 * Plays OneAccess, and is the model: it knows what each person should be, from nothing but what it
 * sent. Each event carries its number `n`. Teams live side by side, each one event at a time.
 */
export class Company {
  issued = 0;
  /** How many events may have been issued by now. */
  limit = 0;
  counts = { duplicates: 0, overtaken: 0 };
  people = [];

  constructor(fleet, seed, events) {
    Object.assign(this, { fleet, seed, events });
  }

  live() {
    return Promise.all(Array.from({ length: TEAMS }, (_, team) => this.#team(team)));
  }

  async #team(team) {
    const random = seeded(this.seed * TEAMS + team);
    const people = Array.from({ length: PEOPLE_A_TEAM }, (_, n) => ({
      username: `p${team}.${n}`,
      at: 0,
    }));
    this.people.push(...people);
    while (this.issued < this.events) {
      if (this.issued < this.limit)
        await this.#step(people[random(people.length)], random, this.issued++);
      else
        await until('the next fault', () => this.issued < this.limit || this.issued >= this.events);
    }
  }

  async #step(person, random, n) {
    const { id, username } = person;
    const organizationId = `d${random(DEPARTMENTS)}`;
    const roll = random(10);
    let [type, change] = ['UPDATE_USER', { organizationId }];
    if (!id) [type, change] = ['CREATE_USER', { organizationId, disabled: false }];
    else if (roll < 2) [type, change] = ['DELETE_USER', {}];
    // A full sync disables by a create.
    else if (roll < 5)
      [type, change] = [roll === 2 ? 'CREATE_USER' : type, { disabled: !person.disabled }];

    person.at = Math.max(Date.now(), person.at + 1);
    const envelope = this.fleet.envelope(type, { id, username, n, ...change }, person.at);
    const reply = await this.fleet.post(envelope);
    assert.equal(reply.code, '200', `Event ${n} was refused: ${reply.message}`);
    if (id && reply.id) assert.equal(reply.id, id, `Event ${n} made a double`);
    Object.assign(person, change, { id: reply.id, n });

    if (random(20) === 0) {
      this.counts.duplicates += 1;
      const [again, answer] = person.earlier ?? [envelope, reply];
      assert.deepEqual(await this.fleet.post(again), answer, 'A duplicate got another answer');
    }
    person.earlier = random(2) === 0 ? [envelope, reply] : undefined;
    if ((type === 'DELETE_USER' || change.disabled) && random(4) === 0) {
      this.counts.overtaken += 1;
      const older = person.at - [1, 1500, 30_000][random(3)];
      const stale = this.fleet.envelope(
        ['CREATE_USER', 'UPDATE_USER'][random(2)],
        { id, username, disabled: false },
        older,
      );
      assert.notEqual(
        (await this.fleet.post(stale)).code,
        '200',
        'An overtaken event gave access back',
      );
    }
  }
}
