import { printable } from '../../platform/common/text.js';

/** Prints a list as its items come, and then a summary: as lines of text, or as one JSON object. */
export class ListPrinter {
  private separator = '';

  /** @param name The list's name in the JSON object. */
  constructor(
    private readonly name: string,
    private readonly json = false,
  ) {}

  add(item: object, line: string): void {
    if (!this.json) console.log(printable(line));
    else process.stdout.write(`${this.separator || this.opening}${JSON.stringify(item)}`);
    this.separator = ',';
  }

  end(summary: object, lines: readonly string[]): void {
    if (!this.json) console.log(lines.map(printable).join('\n'));
    else console.log(`${this.separator ? '' : this.opening}],${JSON.stringify(summary).slice(1)}`);
  }

  private get opening(): string {
    return `{${JSON.stringify(this.name)}:[`;
  }
}
