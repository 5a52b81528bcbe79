import assert from 'node:assert/strict';
import { TEAMS } from './company.js';
import { anyTitle, isActive } from './people.js';

/** What happens in the company. Teams live side by side, each one event at a time. */
export class Life {
  counts = Object.fromEntries(
    [
      ...['rehires', 'namesakes', 'renames', 'swaps', 'lostDeletes', 'departmentChanges'],
      ...['duplicates', 'overtaken'],
    ].map((name) => [name, 0]),
  );

  constructor(company) {
    this.company = company;
  }

  /** Sends so many ordinary events, and resolves when each has been answered. */
  async live(count, teams = TEAMS) {
    const { events } = this.company;
    const end = events.length + count;
    await Promise.all(
      this.company.teams.slice(0, teams).map(async (team, index) => {
        while (events.length < end)
          await (index === 0 && team.random(4) === 0 ? this.#reorganize(team) : this.#step(team));
      }),
    );
  }

  #reorganize({ random }) {
    const { chart } = this.company;
    this.counts.departmentChanges += 1;
    return this.company.changeOrganization(chart.anyDepartment(random), chart.anyChange(random));
  }

  async #step(team) {
    const { company } = this;
    const { people, random } = team;
    const seat = random(people.length);
    const person = people[seat];
    if (!person.id) return this.#fill(team, seat);

    const roll = random(200);
    const colleague = people[(seat + 1) % people.length];
    if (roll === 0 && colleague.id) return this.#swap(person, colleague);
    // Reconciliation would find them later, and add to the mass removal.
    if (roll < 3 && isActive(person) && !company.removal) {
      this.counts.lostDeletes += 1;
      return company.loseDelete(person);
    }
    const exchange = await company.send(person, ...this.#anyEvent(person, roll));
    if (random(40) === 0) await this.#repeat(person.earlier ?? exchange);
    person.earlier = random(2) === 0 ? exchange : undefined;
    if (company.events[person.n].isLeaver && random(12) === 0) await this.#sendLate(person);
  }

  #anyEvent({ disabled, username, team: { random, freeUsernames } }, roll) {
    if (roll < 16) return ['DELETE_USER'];
    // A full sync disables by a create.
    if (roll < (disabled ? 130 : 30))
      return [random(3) ? 'UPDATE_USER' : 'CREATE_USER', { disabled: !disabled }];
    if (roll >= 194) {
      this.counts.renames += 1;
      const next = (random(2) && freeUsernames.pop()) || this.company.freshUsername();
      freeUsernames.push(username);
      return ['UPDATE_USER', { username: next }];
    }
    if (roll >= 170) return ['UPDATE_USER', { title: anyTitle(random) }];
    // Most changes are to a field that decides nothing, which is `n` here.
    if (roll < 140) return ['UPDATE_USER'];
    return ['UPDATE_USER', { organizationId: this.company.chart.anyDepartment(random).id }];
  }

  /** A seat is filled by its last person again, by someone who gets their username, or by a stranger. */
  #fill(team, seat) {
    const { company } = this;
    const { people, random } = team;
    const last = people[seat];
    const organizationId = company.chart.anyDepartment(random).id;
    const job = { organizationId, title: anyTitle(random), disabled: false };
    const roll = last.lastId ? random(8) : undefined;
    // Until their lost delete is noticed, the receiver could not tell a rehire from a second record.
    if (roll < 3 && !company.unnoticed.has(last.lastId)) {
      this.counts.rehires += 1;
      if (roll === 0) job.username = company.freshUsername();
    } else if (roll < 5) {
      this.counts.namesakes += 1;
      people[seat] = company.newcomer(team, last.username, random(2) ? last.name : undefined);
    } else if (last.lastId) {
      people[seat] = company.newcomer(team);
      const wasDeleted = company.events[last.n].type === 'DELETE_USER';
      if (wasDeleted) team.freeUsernames.push(last.username);
    }
    return company.send(people[seat], 'CREATE_USER', job);
  }

  /** OneAccess lets no two users share a username, so it takes three renames. */
  async #swap(one, other) {
    this.counts.swaps += 1;
    const renames = [
      [one, this.company.freshUsername()],
      [other, one.username],
      [one, other.username],
    ];
    for (const [person, username] of renames)
      await this.company.send(person, 'UPDATE_USER', { username });
  }

  async #repeat([envelope, answer]) {
    this.counts.duplicates += 1;
    assert.deepEqual(
      await this.company.fleet.post(envelope),
      answer,
      'A duplicate got another answer',
    );
  }

  /** An event from before the one that took this person's access. */
  async #sendLate({ lastId: id, username, at, team: { random } }) {
    const { fleet } = this.company;
    this.counts.overtaken += 1;
    const late = fleet.envelope(
      ['CREATE_USER', 'UPDATE_USER'][random(2)],
      { id, username, disabled: false },
      at - [1, 1500, 30_000][random(3)],
    );
    assert.notEqual((await fleet.post(late)).code, '200', 'An overtaken event gave access back');
  }
}
