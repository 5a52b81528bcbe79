/** A map that keeps each distinct value under a key, and not only the last. */
export class Groups<Value> {
  private readonly groups = new Map<string, Value[]>();

  add(key: string, value: Value): void {
    const group = this.groups.get(key);
    if (!group) this.groups.set(key, [value]);
    else if (!group.includes(value)) group.push(value);
  }

  get(key: string): Value[] {
    return this.groups.get(key) ?? [];
  }
}
