/** What we use of this package, which has no types. */
declare module 'saxen' {
  export class Parser {
    on(
      event: 'openTag',
      listener: (name: string, attributes: () => Record<string, string>) => void,
    ): void;
    on(event: 'closeTag' | 'text' | 'cdata', listener: (value: string) => void): void;
    write(xml: string): void;
    end(): void;
  }
}
