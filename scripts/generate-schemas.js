// Writes the OpenAPI schemas of what each route takes and returns, from its TypeScript types and
// their JSDoc. With --check it only fails if the committed file is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import {
  Context,
  createFormatter,
  createParser,
  createProgram,
  DEFAULT_CONFIG,
  DefinitionType,
  ObjectType,
  ts,
} from 'ts-json-schema-generator';

const OUTPUT = 'src/surfaces/api/openapi/schemas.json';

/** The types that have a name in the document, and so in generated clients. The rest are inlined. */
const COMPONENT_NAMES = {
  ApiError: 'ApiError',
  Concern: 'Concern',
  Delivery: 'Delivery',
  DeliveryCount: 'Count',
  FeedPosition: 'Position',
  HandlerStatus: 'Handler',
  JournalEvent: 'Event',
  LastReport: 'LastReport',
  LastReview: 'Review',
  Leaver: 'Leaver',
  LeftOutCounts: 'LeftOut',
  LinkedAccount: 'LinkedAccount',
  LinkResult: 'LinkResult',
  MassRemoval: 'MassRemoval',
  Message: 'Message',
  Organization: 'Organization',
  Overview: 'Overview',
  Protections: 'Protections',
  Pushed: 'Pushed',
  ReconciliationReport: 'Report',
  Refusal: 'Refusal',
  RemovedPerson: 'RemovedPerson',
  Retirement: 'Retirement',
  Revocation: 'Revocation',
  TrailEntry: 'TrailEntry',
  User: 'User',
};

const TEXT = { type: 'string' };
const NULL = { type: 'null' };
const USER = { $ref: 'User' };
const ORGANIZATION = { $ref: 'Organization' };

/** The types whose declaration tells a client too much, or too little. */
const STAND_INS = {
  ChangedFields: { type: 'array', items: TEXT },
  DirectoryRecord: { anyOf: [USER, ORGANIZATION] },
  JsonObject: { type: 'object' },
  Message: {
    description:
      'The text beside it as a code with its values, which stays when the text is reworded.',
    type: 'object',
    properties: { code: TEXT },
    required: ['code'],
    additionalProperties: true,
  },
  StreamableFile: { type: 'string', format: 'binary' },
  TrailDetails: { type: 'object' },
};

const config = {
  ...DEFAULT_CONFIG,
  tsconfig: 'tsconfig.build.json',
  path: 'src/surfaces/api/api.controllers.ts',
  skipTypeCheck: true,
  expose: 'all',
  extraTags: ['anyOf', 'fractional'],
};
const program = createProgram(config);
const components = {};
const routes = {};

const parser = createParser(program, config, (parsers) =>
  parsers.addNodeParser({
    // The generator cannot work out the placeholders of each message, nor read Node's streams.
    supportsNode: (node) => ['Message', 'StreamableFile'].includes(node.name?.text),
    createType: ({ name }) =>
      new DefinitionType(name.text, new ObjectType(name.text, [], [], true)),
  }),
);

const formatter = createFormatter(config, (formatters, inner) =>
  formatters.addTypeFormatter({
    supportsType: (type) => type instanceof DefinitionType,
    getChildren: () => [],
    getDefinition(type) {
      const schema = STAND_INS[type.getName()] ?? inner.getDefinition(type.getType());
      const title = COMPONENT_NAMES[type.getName()];
      if (!title) return structuredClone(schema);
      components[title] = { title, ...schema };
      return { $ref: title };
    },
  }),
);

const schemaOf = (node) => formatter.getDefinition(parser.createType(node, new Context()));

/** Calls `visit` with the call of each `@Operation`, and the method that it decorates. */
function forEachOperation(node, visit) {
  if (ts.isDecorator(node) && node.expression.expression?.text === 'Operation')
    visit(node.expression, node.parent);
  ts.forEachChild(node, (child) => forEachOperation(child, visit));
}

/**
 * The generator writes JSON Schema, of which OpenAPI 3.0 has its own dialect. A number is an integer
 * unless it is tagged `@fractional`, and a string is a time if its name says so.
 */
function toOpenApi({ anyOf, examples, fractional, ...schema }, name = '') {
  // A later release may add fields. The generator's own option for that loses inherited ones in a Pick.
  if (schema.additionalProperties === false) delete schema.additionalProperties;
  if (schema.$ref) return { $ref: schema.$ref };
  if (anyOf || Array.isArray(schema.type)) {
    const { type, ...rest } = schema;
    const all =
      anyOf?.flatMap((choice) => choice.anyOf ?? choice) ?? type.map((type) => ({ type }));
    const choices = all.filter(({ type }) => type !== 'null');
    const nullable = choices.length < all.length;
    if (nullable && choices.length === 1 && choices[0].type)
      return toOpenApi({ ...choices[0], nullable, ...rest, examples, fractional }, name);
    // `nullable` needs a type beside it, which a choice or a reference does not have.
    const orNull = nullable ? [{ type: 'object', nullable, enum: [null] }] : [];
    return { oneOf: [...choices.map((choice) => toOpenApi(choice, name)), ...orNull], ...rest };
  }
  if (!schema.type && !schema.allOf) throw new Error(`The generator found no type for "${name}".`);
  if ('const' in schema && schema.type !== 'boolean') schema.enum = [schema.const];
  delete schema.const;
  if (examples) schema.example = examples[0];
  if (schema.type === 'number' && !fractional) schema.type = 'integer';
  if (schema.type === 'string' && /^(at|since)$|(At|Until)$/.test(name))
    schema.format ??= 'date-time';
  if (schema.items) schema.items = toOpenApi(schema.items);
  if (schema.oneOf) schema.oneOf = schema.oneOf.map((choice) => toOpenApi(choice));
  if (schema.properties) schema.properties = allToOpenApi(schema.properties);
  else if (schema.type === 'object') schema.additionalProperties ??= true;
  return schema;
}

function allToOpenApi(schemas) {
  return Object.fromEntries(
    Object.entries(schemas).map(([name, schema]) => [name, toOpenApi(schema, name)]),
  );
}

/** An event's type decides its kind of record. A type that a handler took on has none. */
function eventVariants() {
  const types = declarationOf('KnownEvents').members.map(({ name }) => name.text);
  const endingIn = (end) => ({ enum: types.filter((type) => type.endsWith(end)) });
  return [
    [endingIn('_USER'), USER],
    [endingIn('_ORGANIZATION'), ORGANIZATION],
    // No record is both, so this is null. With a plain null, openapi-fetch would drop the property
    // from this variant, whose type is any string, and so no event's `previous` could be read.
    [{ not: { enum: types } }, { allOf: [USER, ORGANIZATION] }],
  ].map(([type, kind]) => {
    const record = { anyOf: [kind, NULL] };
    const properties = { type: { ...TEXT, ...type }, record, previous: record };
    return { type: 'object', properties, required: Object.keys(properties) };
  });
}

const sources = program.getSourceFiles().filter(({ isDeclarationFile }) => !isDeclarationFile);

function declarationOf(name) {
  return sources.flatMap(({ statements }) => statements).find((node) => node.name?.text === name);
}

for (const source of sources) {
  forEachOperation(source, (call, method) => {
    const body = call.arguments[1]?.properties.find(({ name }) => name?.text === 'body');
    routes[`${method.parent.name.text}_${method.name.text}`] = allToOpenApi({
      ...(body && { request: schemaOf(declarationOf(body.initializer.text)) }),
      response: schemaOf(method.type),
    });
  });
}
schemaOf(declarationOf('ApiError'));

for (const [type, title] of Object.entries(COMPONENT_NAMES)) {
  if (!components[title])
    throw new Error(`No route returns ${type}, which clients know as ${title}.`);
}
components.Event.oneOf = eventVariants();

const sorted = (object) => Object.fromEntries(Object.entries(object).sort());
const schemas = {
  $comment: 'Written by `npm run schemas`. Change the types, and not this file.',
  components: sorted(allToOpenApi(components)),
  routes: sorted(routes),
};
const text = `${JSON.stringify(schemas, null, 2)}\n`;

if (!process.argv.includes('--check')) writeFileSync(OUTPUT, text);
else if (readFileSync(OUTPUT, 'utf8') !== text) {
  console.error(`${OUTPUT} is stale. Run \`npm run schemas\`, and commit it.`);
  process.exitCode = 1;
}
