import { readFileSync } from 'node:fs';
import { decodeText } from '../common/decode-text.js';
import { messageOf, SetupError } from '../common/errors.js';
import { isSecret, type Variable } from './variables.js';

/** Values by variable. An error stands for a value that is there but cannot be trusted. */
export type Source = Partial<Record<string, string | SetupError>>;

/** Turns text into a value, or throws an error that completes the sentence "NAME ...". */
export type Parser<T> = (text: string) => T;

/** Reads variables from the first source that has them, and collects every fault on the way. */
export class SettingsReader {
  private readonly faults = new Map<Variable, string>();

  constructor(
    private readonly sources: readonly Source[],
    private readonly label: (name: Variable) => string = (name) => name,
  ) {}

  /** Undefined if the variable is unset, blank or faulty. */
  optional<T>(name: Variable, parse: Parser<T>): T | undefined {
    try {
      const text = this.lookUp(name)?.trim();
      return text ? parse(text) : undefined;
    } catch (error) {
      this.fault(name, messageOf(error));
      return undefined;
    }
  }

  withDefault<T>(name: Variable, parse: Parser<T>, fallback: string): T {
    return this.optional(name, parse) ?? parse(fallback);
  }

  /** A variable's first fault is the one kept: later ones tend to follow from it. */
  fault(name: Variable, problem: string): void {
    if (!this.faults.has(name)) this.faults.set(name, problem);
  }

  assertValid(): void {
    if (this.faults.size === 0) return;
    const lines = [...this.faults].map(([name, problem]) => `${this.label(name)} ${problem}`);
    throw SetupError.listing('The settings are not usable:', lines);
  }

  private lookUp(name: Variable): string | undefined {
    for (const source of this.sources) {
      const value = trusted(source[name]);
      const path = isSecret(name) ? trusted(source[`${name}_FILE`])?.trim() : undefined;
      if (path && value?.trim()) throw new Error(`and ${name}_FILE are both set. Remove one.`);
      if (path) return readSecretFile(name, path);
      if (value !== undefined) return value;
    }
    return undefined;
  }
}

function trusted(value: Source[string]): string | undefined {
  if (value instanceof SetupError) throw value;
  return value;
}

function readSecretFile(name: Variable, path: string): string {
  let text: string;
  try {
    text = decodeText(readFileSync(path));
  } catch (cause) {
    throw new Error(`cannot be read from the file that ${name}_FILE names`, { cause });
  }
  // An empty key means "off", which a badly mounted secret must never cause.
  if (!text.trim()) throw new Error(`is empty in ${path}. Fill the file, or unset ${name}_FILE.`);
  return text;
}
