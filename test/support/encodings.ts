const windows = (text: string) => text.replaceAll('\n', '\r\n');

/** The ways in which Notepad and PowerShell save a text file. */
export const ENCODINGS: [string, (text: string) => Buffer][] = [
  ['UTF-8 with a byte-order mark and CRLF', (text) => Buffer.from(`\uFEFF${windows(text)}`)],
  ['UTF-16LE', (text) => Buffer.from(`\uFEFF${windows(text)}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\uFEFF${windows(text)}`, 'utf16le').swap16()],
  ['UTF-16LE without a mark', (text) => Buffer.from(text, 'utf16le')],
];
