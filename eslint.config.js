const js = require('@eslint/js');
const reactHooks = require('eslint-plugin-react-hooks');
const globals = require('globals');
const typescript = require('typescript-eslint');

const TESTS = ['**/*.test.{ts,tsx,js}', 'test/**'];

/** Imports point one way: api -> dialects, jobs -> source, store, engine -> common; public -> common. */
function forbidImports(folder, folders, extra = []) {
  const layers = {
    regex: `^(\\.\\./)+(server/)?(${folders.join('|')})(/|$)`,
    message: `${folder} may not import from ${folders.join(', ')}: see docs/architecture.md.`,
  };
  return {
    files: [`${folder}/**`],
    ignores: TESTS,
    rules: { 'no-restricted-imports': ['error', { patterns: [layers, ...extra] }] },
  };
}

const noIo = { regex: '^(node:)?(fs|net|https?|child_process|worker_threads)(/|$)', message: 'No I/O here.' };

module.exports = typescript.config(
  { ignores: ['target/', 'build/', '.cache/', '.driftwood/', '**/*.generated.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: TESTS,
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['**/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: TESTS,
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
  {
    files: ['public/**'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  forbidImports('server', ['public', 'standalone']),
  forbidImports('common', ['server', 'public', 'standalone'], [noIo]),
  forbidImports('public', ['server', 'standalone']),
  forbidImports('standalone/detect', ['api', 'jobs']),
  forbidImports('server/dialects', ['api', 'jobs', 'store', 'engine', 'public', 'standalone'], [noIo]),
  forbidImports('server/jobs', ['api', 'dialects', 'public', 'standalone']),
  forbidImports('server/source', ['api', 'dialects', 'jobs', 'store', 'engine', 'public', 'standalone']),
  forbidImports('server/store', ['api', 'dialects', 'jobs', 'source', 'engine', 'public', 'standalone']),
  forbidImports(
    'server/engine',
    ['api', 'dialects', 'jobs', 'source', 'store', 'public', 'standalone'],
    [noIo],
  ),
  {
    files: ['server/engine/**'],
    ignores: TESTS,
    rules: {
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random', message: 'The engine is seeded.' },
        { object: 'Date', property: 'now', message: 'The engine has no clock.' },
      ],
    },
  },
);
