import assert from 'node:assert/strict';
import { seeded } from './support.js';

export const TEAMS = 128;
const DEPARTMENTS = 20;

export const isActive = ({ id, disabled }) => Boolean(id) && !disabled;
export const emailOf = (username) => `${username}@example.com`;

/**
 * Plays OneAccess, and is the model: it knows what each person should be, from nothing but what it
 * sent. Teams live side by side, each one event at a time.
 */
export class Company {
  /** Everything that it has sent. Each event carries its place in this list, as the attribute `n`. */
  events = [];
  counts = { duplicates: 0, overtaken: 0 };
  /** While a mass removal is held, the ids of those who have left in it. */
  removal = undefined;
  #hired = 0;

  constructor(fleet, seed, peopleInTeam) {
    this.fleet = fleet;
    this.teams = Array.from({ length: TEAMS }, (_, team) => ({
      random: seeded(seed * TEAMS + team),
      people: Array.from({ length: peopleInTeam }, () => this.#newcomer()),
    }));
  }

  get people() {
    return this.teams.flatMap(({ people }) => people);
  }

  /** Sends so many ordinary events, and resolves when each has been answered. */
  async live(count, teams = TEAMS) {
    const end = this.events.length + count;
    await Promise.all(
      this.teams.slice(0, teams).map(async (team) => {
        while (this.events.length < end) await this.#step(team);
      }),
    );
  }

  /** Does something to many people, as many at once as there are teams. */
  async each(people, action) {
    const left = [...people];
    await Promise.all(
      this.teams.map(async ({ random }) => {
        while (left.length > 0) await action(left.pop(), random);
      }),
    );
  }

  async send(person, type, change = {}) {
    const { id, username } = person;
    const [n, wasActive] = [this.events.length, isActive(person)];
    const event = { n, person, type, at: Math.max(Date.now(), person.at + 1) };
    this.events.push(event);

    const message = { id, username, email: emailOf(username), n, ...change };
    const envelope = this.fleet.envelope(type, message, event.at);
    const reply = await this.fleet.post(envelope);
    assert.equal(reply.code, '200', `Event ${n} was refused: ${reply.message}`);
    if (id && reply.id) assert.equal(reply.id, id, `Event ${n} made a double`);
    if (!id) {
      const [isOld, isOwed] = [reply.id === person.lastId, this.removal?.has(person.lastId)];
      assert.equal(isOld, Boolean(isOwed), `Event ${n} got ${isOld ? 'an old' : 'a new'} id`);
    }

    event.id = id ?? reply.id;
    Object.assign(person, change, { id: reply.id, lastId: event.id, n, at: event.at });
    event.isLeaver = wasActive && !isActive(person);
    event.isJoiner = !wasActive && isActive(person);
    if (event.isLeaver) this.removal?.add(id);
    return [envelope, reply];
  }

  async #step({ people, random }) {
    const seat = random(people.length);
    const person = people[seat];
    const organizationId = `d${random(DEPARTMENTS)}`;
    const roll = random(10);
    let [type, change] = ['UPDATE_USER', { organizationId }];
    if (!person.id) [type, change] = ['CREATE_USER', { organizationId, disabled: false }];
    else if (roll < 2) [type, change] = ['DELETE_USER', {}];
    // A full sync disables by a create.
    else if (roll < 5)
      [type, change] = [roll === 2 ? 'CREATE_USER' : type, { disabled: !person.disabled }];

    const exchange = await this.send(person, type, change);
    if (random(40) === 0) await this.#repeat(person.earlier ?? exchange);
    person.earlier = random(2) === 0 ? exchange : undefined;
    if (!isActive(person) && roll < 5 && random(12) === 0) await this.#sendLate(person, random);
    // Each event reads the tombstones of its username, so no username is used for ever.
    if (!person.id && random(4) === 0) people[seat] = this.#newcomer();
  }

  async #repeat([envelope, answer]) {
    this.counts.duplicates += 1;
    assert.deepEqual(await this.fleet.post(envelope), answer, 'A duplicate got another answer');
  }

  /** An event from before the one that took this person's access. */
  async #sendLate({ lastId: id, username, at }, random) {
    this.counts.overtaken += 1;
    const late = this.fleet.envelope(
      ['CREATE_USER', 'UPDATE_USER'][random(2)],
      { id, username, disabled: false },
      at - [1, 1500, 30_000][random(3)],
    );
    const { code } = await this.fleet.post(late);
    assert.notEqual(code, '200', 'An overtaken event gave access back');
  }

  #newcomer() {
    return { username: `p${(this.#hired += 1)}`, at: 0 };
  }
}
