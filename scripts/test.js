/** `npm test` runs every check. With arguments it runs only Jest, and hands them on. */
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { ROOT, install, runScript } = require('./set_up');

const CHECKS = {
  lint: ['eslint/bin/eslint.js', '--cache', '--cache-location', '.cache/eslint/', '.'],
  format: ['prettier/bin/prettier.cjs', '--check', '--cache', '--log-level', 'warn', '.'],
  types: ['typescript/bin/tsc'],
};

async function passes(name, [tool, ...args], env = {}) {
  const options = { cwd: ROOT, stdio: 'inherit', env: { ...process.env, ...env } };
  const [code] = await once(
    spawn(process.execPath, [join(ROOT, 'node_modules', tool), ...args], options),
    'exit',
  );
  console.log(`${name}: ${code === 0 ? 'ok' : 'FAILED'}`);
  return code === 0;
}

async function test(args) {
  install();
  runScript('build_kernel.js');
  const checks = args.length > 0 ? [] : Object.entries(CHECKS);
  const results = await Promise.all(checks.map(([name, command]) => passes(name, command)));

  const newer = args[0] === '--opensearch3';
  const chosen = newer ? [...args.slice(1), '--selectProjects', 'integration'] : args;
  const selection = chosen.length > 0 ? chosen : ['--ignoreProjects', 'install'];
  // The newer release is started afresh, whatever node the environment names.
  const env = newer ? { DRIFTWOOD_TEST_RELEASE: '3', DRIFTWOOD_TEST_OPENSEARCH: '' } : {};
  results.push(await passes('tests', ['jest/bin/jest.js', ...selection], env));
  process.exitCode = results.every(Boolean) ? 0 : 1;
}

test(process.argv.slice(2));
