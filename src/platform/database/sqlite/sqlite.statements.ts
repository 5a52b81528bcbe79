// Neither driver tells where a statement ends or what its parameters are called, so we find both by
// SQLite's own rules for tokens. The text is never rewritten: it is SQLite that parses it.

const TOKEN = new RegExp(
  [
    /--[^\n]*|\/\*[^]*?(?:\*\/|$)|\uFEFF/, // a comment, or a byte-order mark
    /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]/, // a string or a quoted name
    /\?\d{0,5}|[$:@](?:[\w$\P{ASCII}]|::)+/u, // a parameter
    /[\w$\P{ASCII}]+|\S/u, // a word or a sign
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);

/** A trigger has semicolons of its own, up to `; END`. */
const OPEN_TRIGGER = /^CREATE (TEMP(ORARY)? )?TRIGGER (?![^]* ; END $)/i;

function tokensOf(sql: string): RegExpExecArray[] {
  return [...sql.matchAll(TOKEN)].filter(([token]) => !/^(--|\/\*|\uFEFF)/.test(token));
}

/** The drivers would run only the first of these, and `sqlite3` crashes if there is none. */
export function statementsOf(sql: string): string[] {
  if (sql.includes('\0')) throw new Error('SQL cannot hold a NUL');
  const statements: string[] = [];
  let [start, words] = [0, ''];
  for (const { 0: token, index } of tokensOf(sql)) {
    if (token !== ';' || OPEN_TRIGGER.test(words)) {
      words += `${token} `;
      continue;
    }
    if (words) statements.push(sql.slice(start, index));
    [start, words] = [index + 1, ''];
  }
  return words ? [...statements, sql.slice(start)] : statements;
}

/** The statement's parameters in SQLite's order, which is that of their first appearance. */
export function parametersOf(statement: string): string[] {
  const names: string[] = [];
  for (const [token] of tokensOf(statement)) {
    if (/^\?\d/.test(token)) names[Number(token.slice(1)) - 1] = token;
    else if (token === '?' || (/^[$:@]./.test(token) && !names.includes(token))) names.push(token);
  }
  return Array.from(names, (name: string | undefined) => name ?? '?');
}

/** Puts the values in SQLite's order, so that `$2` is the second wherever it stands. */
export function inOrderOfUse(statement: string, values: readonly unknown[]): unknown[] {
  return parametersOf(statement).map((name, place) => {
    const number = /^\$([1-9]\d*)(::|$)/.exec(name)?.[1];
    if (Number(number) > values.length) throw new Error(`The statement has no value for ${name}`);
    return values[number ? Number(number) - 1 : place] ?? null;
  });
}
