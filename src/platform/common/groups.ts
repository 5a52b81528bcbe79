/** A map that keeps each distinct value under a key, and not only the last. */
export class Groups<Value> {
  // Nearly every key has one value, and an array for each would take more memory than the values.
  private readonly firsts = new Map<string, Value>();
  private readonly others = new Map<string, Value[]>();

  add(key: string, value: Value): void {
    if (!this.firsts.has(key)) this.firsts.set(key, value);
    else if (!this.get(key).includes(value)) {
      this.others.set(key, [...(this.others.get(key) ?? []), value]);
    }
  }

  get(key: string): Value[] {
    const first = this.firsts.get(key);
    return first === undefined ? [] : [first, ...(this.others.get(key) ?? [])];
  }
}
