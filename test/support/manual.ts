import { readFileSync } from 'node:fs';

function sectionOf(page: string, heading: string) {
  const sections = readFileSync(`docs/${page}`, 'utf8').split(/^#+ /m);
  return sections.find((text) => text.startsWith(`${heading}\n`))!;
}

/** The commands and requests that a section of the manual gives within its sentences, in their order. */
export function inlineCommandsUnder(page: string, heading: string) {
  return sectionOf(page, heading).match(/(?<=`)(oneaccess-receiver|GET) [^`]*/g) ?? [];
}

/** The shell commands that a section of the manual gives, in their order. */
export function commandsUnder(page: string, heading: string) {
  return [...sectionOf(page, heading).matchAll(/```sh\n([^`]*)```/g)].flatMap(([, block]) =>
    block!.trim().split(/\s*\n\s*/),
  );
}
