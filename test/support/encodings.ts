/** As Notepad and Excel save UTF-8: with a byte-order mark and CRLF. */
export const windowsUtf8 = (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`);

export const UTF_16: [string, string, (text: string) => Buffer][] = [
  ['utf-16le', 'a mark', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['utf-16be', 'a mark', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ['utf-16le', 'no mark', (text) => Buffer.from(text, 'utf16le')],
];
