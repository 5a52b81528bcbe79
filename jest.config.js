export default {
  roots: ['<rootDir>/test'],
  testRegex: '\\.spec\\.ts$',
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['ts-jest', { useESM: true }] },
  moduleNameMapper: {
    // Examples import the package by name, as a user would.
    '^oneaccess-receiver$': '<rootDir>/src/index.ts',
    '^oneaccess-receiver/(protocol|testing)$': '<rootDir>/src/$1/index.ts',
    '^oneaccess-receiver/([a-z-]+)$': '<rootDir>/src/schemes/$1/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  testTimeout: 60_000,
};
