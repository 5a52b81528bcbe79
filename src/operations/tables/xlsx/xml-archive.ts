import { Parser } from 'saxen';
import { type Entry, fromBufferPromise, type ZipFile } from 'yauzl';

/** What an .xlsx file may unpack to. */
const MAX_UNPACKED_MEGABYTES = 200;

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export type Attribute = (name: string) => string | undefined;

/** By an element's name without its prefix: what to do at its start, and with its text at its end. */
interface Visitor {
  open?: Partial<Record<string, (attribute: Attribute) => unknown>>;
  close?: Partial<Record<string, (text: string) => unknown>>;
}

/** The ZIP file of XML parts that a workbook is. A part is read as a stream, and never held whole. */
export class XmlArchive {
  private constructor(
    private readonly zip: ZipFile,
    private readonly parts: Map<string, Entry>,
  ) {}

  static async open(bytes: Buffer): Promise<XmlArchive> {
    const zip = await fromBufferPromise(bytes);
    const parts = new Map<string, Entry>();
    let size = 0;
    for await (const entry of zip.eachEntry()) {
      parts.set(entry.fileName.toLowerCase(), entry);
      // The library fails a part that turns out larger than it says here.
      size += entry.uncompressedSize;
    }
    if (size > MAX_UNPACKED_MEGABYTES * 2 ** 20)
      throw new Error(`it unpacks to over ${MAX_UNPACKED_MEGABYTES} MB`);
    return new XmlArchive(zip, parts);
  }

  async visit(path: string, { open = {}, close = {} }: Visitor): Promise<void> {
    const part = this.parts.get(path.toLowerCase());
    if (!part) throw new Error(`it has no ${path}`);
    const parser = new Parser();
    let text = '';
    parser.on('openTag', (element, attributes) => {
      text = '';
      open[withoutPrefix(element)]?.((name) => {
        const all = attributes();
        const value =
          all[name] ?? all[Object.keys(all).find((key) => key.endsWith(`:${name}`)) ?? ''];
        return value && decoded(value);
      });
    });
    parser.on('text', (value) => (text += decoded(withLineFeeds(value))));
    parser.on('cdata', (value) => (text += withLineFeeds(value)));
    // The text is copied, since a slice would keep the whole chunk around it in memory.
    parser.on('closeTag', (name) =>
      close[withoutPrefix(name)]?.(text && Buffer.from(text).toString()),
    );
    const decoder = new TextDecoder('utf-8', { fatal: true });
    for await (const chunk of await this.zip.openReadStreamPromise(part))
      parser.write(decoder.decode(chunk as Buffer, { stream: true }));
    parser.end();
  }
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** XML 1.0 reads each line end as LF, which the parser does not. A CR that is meant is escaped. */
function withLineFeeds(xml: string): string {
  return xml.replace(/\r\n?/g, '\n');
}

/** The parser's own decoding garbles characters beyond U+FFFF, such as the 𠮷 of some names. */
function decoded(xml: string): string {
  return xml.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d+|x[\da-fA-F]+));/g, (_, name: string, code) =>
    name ? (ENTITIES[name] as string) : String.fromCodePoint(Number(`0${code}`)),
  );
}
