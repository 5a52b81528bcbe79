import assert from 'node:assert/strict';
import { isDueAccount } from '../crm/rules.js';
import { seeded } from '../support.js';
import { Chart } from './chart.js';
import { isActive, messageOf, newPerson } from './people.js';

export const TEAMS = 128;

/** Plays OneAccess, and is the truth: it knows who is who, from nothing but what it has done. */
export class Company {
  /** Everything that it has sent. Each event carries its place in this list, as the attribute `n`. */
  events = [];
  chart = new Chart();
  /** Whose each record is, also one that they no longer have. */
  byRecordId = new Map();
  byEmployeeNo = new Map();
  /** The ids of the records whose delete was lost, until a reconciliation has been told to look. */
  unnoticed = new Set();
  /** While a mass removal is held, the ids of those who have left in it. */
  removal = undefined;
  #usernames = 0;

  constructor(fleet, seed, peopleInTeam) {
    this.fleet = fleet;
    this.teams = Array.from({ length: TEAMS }, (_, index) => {
      const team = { random: seeded(seed * TEAMS + index), at: 0, freeUsernames: [] };
      team.people = Array.from({ length: peopleInTeam }, () => this.newcomer(team));
      return team;
    });
  }

  /** Each seat's person, who may have left. */
  get people() {
    return this.teams.flatMap(({ people }) => people);
  }

  get employed() {
    return this.people.filter(({ id }) => id);
  }

  isDue(person) {
    return isActive(person) && isDueAccount(person.title, this.chart.pathOf(person));
  }

  freshUsername() {
    return `p${(this.#usernames += 1)}`;
  }

  newcomer(team, username = this.freshUsername(), name = undefined) {
    const person = newPerson(this.byEmployeeNo.size + 1, username, team, name);
    this.byEmployeeNo.set(person.employeeNo, person);
    return person;
  }

  async send(person, type, change = {}) {
    const { id, lastId, team } = person;
    const [n, wasActive] = [this.events.length, isActive(person)];
    const at = (team.at = Math.max(Date.now(), team.at + 1));
    const isOwedOldId =
      this.removal?.has(lastId) && (change.username ?? person.username) === person.username;
    const event = { n, person, type, at, username: person.username };
    this.events.push(event);
    this.#noteIfUndue(person);
    Object.assign(person, change, { n, at });
    if (type === 'DELETE_USER') person.undueAt = Date.now();
    this.#noteIfUndue(person);

    const envelope = this.fleet.envelope(type, messageOf(person), at);
    const reply = await this.#post(envelope, n);
    if (id && reply.id) assert.equal(reply.id, id, `Event ${n} made a double`);
    if (!id) {
      const isOld = this.byRecordId.has(reply.id);
      assert.equal(isOld, Boolean(isOwedOldId), `Event ${n} got ${isOld ? 'an old' : 'a new'} id`);
      assert(!isOld || reply.id === lastId, `Event ${n} got someone else's id`);
    }
    event.id = id ?? reply.id;
    this.byRecordId.set(event.id, person);
    Object.assign(person, { id: reply.id, lastId: event.id });
    event.isLeaver = wasActive && !isActive(person);
    event.isJoiner = !wasActive && isActive(person);
    if (event.isLeaver) this.removal?.add(id);
    return [envelope, reply];
  }

  /** They leave, and the receiver is not told. */
  loseDelete(person) {
    this.unnoticed.add(person.id);
    Object.assign(person, { id: undefined, undueAt: Date.now() });
  }

  async changeOrganization(organization, change) {
    const event = { n: this.events.length, type: 'UPDATE_ORGANIZATION' };
    this.events.push(event);
    const { id, name, parentId } = { ...organization, ...change };
    const message = { id, name, parentId, n: event.n };
    // Until it is answered, the receiver may have the department in either place.
    if (change.parentId) organization.isMoving = true;
    for (const person of this.employed) this.#noteIfUndue(person);
    await this.#post(this.fleet.envelope(event.type, message), event.n);
    Object.assign(organization, change, { isMoving: false });
  }

  /** What a full sync sends, or an administrator: it changes nothing here. Returns the reply. */
  sync(type, message) {
    return this.fleet.post(this.fleet.envelope(type, { ...message, isSync: true }));
  }

  /** `undueAt` is the last time at which the receiver may have had a reason to close their account. */
  #noteIfUndue(person) {
    if (!this.isDue(person) || this.chart.pathOf(person)[1].isMoving) person.undueAt = Date.now();
  }

  async #post(envelope, n) {
    const reply = await this.fleet.post(envelope);
    assert.equal(reply.code, '200', `Event ${n} was refused: ${reply.message}`);
    return reply;
  }
}
