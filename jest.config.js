const { availableParallelism } = require('node:os');

// d3 is published as ES modules only.
const ES_MODULES = ['d3-[a-z-]+', 'internmap'].join('|');

const shared = {
  modulePathIgnorePatterns: ['<rootDir>/(target|build|\\.cache|\\.driftwood)/'],
  transform: { [`\\.(tsx?|java)$|/node_modules/(${ES_MODULES})/`]: '<rootDir>/test/support/transform.js' },
  transformIgnorePatterns: [`/node_modules/(?!(${ES_MODULES})/)`],
  // Globals looked up through Jest's sandbox are many times slower, which numeric code feels.
  sandboxInjectedGlobals:
    'Math Number Infinity Array Object String Map Set Float32Array Float64Array Uint8Array'.split(' '),
  moduleFileExtensions: ['js', 'ts', 'tsx', 'json', 'java'],
};

/** Jest runs a project's global set-up only if one of its tests is chosen, so unit tests start no node. */
function withNode(name) {
  return {
    ...shared,
    displayName: name,
    testMatch: [`<rootDir>/test/${name}/**/*.test.ts`],
    globalSetup: '<rootDir>/test/support/global_setup.ts',
    globalTeardown: '<rootDir>/test/support/global_teardown.ts',
  };
}

module.exports = {
  projects: [
    {
      ...shared,
      displayName: 'unit',
      testMatch: ['**/*.test.ts', '**/*.test.tsx'],
      testPathIgnorePatterns: ['/node_modules/', '<rootDir>/test/(integration|browser|contract|install)/'],
    },
    ...['integration', 'browser', 'contract', 'install'].map(withNode),
  ],
  reporters: ['default', '<rootDir>/test/support/summary_reporter.js'],
  // Most of a test's time goes to waiting for the node, a server or a browser.
  maxWorkers: Math.min(Math.max(availableParallelism() - 1, 2), 6),
  testTimeout: 120_000,
};
