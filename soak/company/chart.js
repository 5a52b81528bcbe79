import { PARTNERS } from '../crm/rules.js';

const DIVISIONS = ['Product', 'Sales', 'Finance', PARTNERS];
const DEPARTMENTS = 20;

/** The organizations: four divisions, and departments that are renamed and move among those. */
export class Chart {
  divisions = DIVISIONS.map((name) => ({ id: name.toLowerCase(), name }));
  departments = Array.from({ length: DEPARTMENTS }, (_, index) => ({
    id: `d${index}`,
    name: `Department ${index}`,
    parentId: this.divisions[index === 0 ? 3 : index % 3].id,
  }));
  #renames = 0;

  get all() {
    return [...this.divisions, ...this.departments];
  }

  anyDepartment(random) {
    return this.departments[random(DEPARTMENTS)];
  }

  /** Root first. */
  pathOf({ organizationId }) {
    const department = this.departments.find(({ id }) => id === organizationId);
    return [this.divisions.find(({ id }) => id === department.parentId), department];
  }

  /** A new name, or a new place. Few go to the partners, so that most people keep an account. */
  anyChange(random) {
    if (random(2)) return { name: `Renamed ${(this.#renames += 1)}` };
    return { parentId: this.divisions[random(8) === 0 ? 3 : random(3)].id };
  }
}
