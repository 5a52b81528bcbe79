import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const inGroup = (group, folders) => folders.split(' ').map((folder) => `${group}/${folder}`);

/** The groups of src/ and their folders, lowest first. A folder imports only from those before it. */
const layers = [
  'platform/common',
  'protocol',
  ...inGroup('platform', 'config database'),
  ...inGroup('records', 'directory journal refusals trail'),
  ...inGroup('access', 'handlers leavers deliveries accounts restore'),
  ...inGroup('intake', 'recording events reconciliation callback'),
  ...inGroup('operations', 'tables operators retention concerns actions'),
  ...inGroup('surfaces', 'api monitoring console server cli'),
];

function forbidImports(folder, folders, packages = []) {
  // From within its own group, a folder is reached without the group's name.
  const [group] = folder.split('/');
  const paths = folders.flatMap((other) => [other, other.replace(`${group}/`, '')]);
  const patterns = [
    { regex: `^(\\.\\./)+(${paths.join('|')})/`, message: 'Imports point one way: see layers.' },
    ...packages.map((name) => ({ regex: `^${name}`, message: `${folder}/ must load without it.` })),
  ];
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

/** The classes that a route or a command may use besides readers, errors and modules. None acts for a person. */
const lookingOnly = [
  ...['Actions', 'Authenticator', 'DirectoryService', 'People', 'ImportChecker', 'ChatRobot'],
  ...['RefusalStore', 'ReportStore', 'ReviewStore', 'BodyParserBypass', 'CallbackLog'],
];
const ONLY_ACTIONS =
  'Define an action in operations/actions, which writes the trail, and perform that.';

/** Lists what is allowed, so that a new service is out of reach until someone has thought about it. */
function onlyThroughActions(files, classes) {
  const pattern = {
    regex: '^(\\.\\./)+(records|access|intake|operations)/',
    allowImportNamePattern: `^([a-z].*|[A-Z_]+|.*(Reader|Error|Module|Input|Payload|Parameter)|${classes.join('|')})$`,
    allowTypeImports: true,
    message: ONLY_ACTIONS,
  };
  const selectors = [
    // A transaction, and the stores' own writes.
    'CallExpression[callee.property.name="write"] > :function',
    'CallExpression[callee.property.name=/^(save|saveFailure|dismiss|scrub)$/][callee.object.type!="ThisExpression"]',
  ];
  return {
    files: [files],
    ignores: ['src/surfaces/console/ui/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': ['error', { patterns: [pattern] }],
      'no-restricted-syntax': [
        'error',
        ...selectors.map((selector) => ({ selector, message: ONLY_ACTIONS })),
      ],
    },
  };
}

const storage = ['typeorm', 'sqlite3', 'pg$'];

export default defineConfig(
  globalIgnores(['dist', 'coverage', 'data', 'test/fixtures']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      // Entities and OpenAPI schemas are classes only so that they can carry decorators.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  layers.map((folder, index) =>
    forbidImports(
      folder,
      [...layers.slice(index + 1), 'schemes'],
      index <= layers.indexOf('protocol') ? ['@nestjs', ...storage] : [],
    ),
  ),
  {
    files: ['src/surfaces/console/ui/**/*.tsx'],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...[
          'JSXElement[openingElement.name.name!="code"] > JSXText[value=/[A-Za-z]/]',
          'JSXAttribute[name.name=/^(title|summary|note|action|placeholder|label|aria-label)$/] > Literal',
        ].map((selector) => ({
          selector,
          message: 'Pass it through t(), so that it is translated.',
        })),
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/surfaces/console/ui/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        {
          object: 'AbortSignal',
          property: 'timeout',
          message:
            "A garbage collection can cancel it (nodejs/node#57736). Use httpRequest's timeoutMs, or setTimeout.",
        },
      ],
    },
  },
  onlyThroughActions('src/surfaces/**', lookingOnly),
  onlyThroughActions('src/surfaces/monitoring/metrics.service.ts', [
    ...lookingOnly,
    'DeliveryStore',
    'EventDispatcher',
    'EventRecorder',
  ]),
  forbidImports('schemes', layers.slice(1), storage),
  {
    // Tests feed in malformed values on purpose, and carry no annotations.
    files: ['test/**/*.ts'],
    extends: [tseslint.configs.disableTypeChecked],
    rules: {
      '@typescript-eslint/explicit-function-return-type': 'off',
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
);
