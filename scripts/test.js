/** `npm test` runs every check. With arguments it runs only Jest, and hands them on. */
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { constants, setPriority } = require('node:os');
const { join } = require('node:path');
const { ROOT, install, runScript } = require('./set_up');

const CHECKS = {
  lint: ['eslint/bin/eslint.js', '--cache', '--cache-location', '.cache/eslint/', '.'],
  format: ['prettier/bin/prettier.cjs', '--check', '--cache', '--log-level', 'warn', '.'],
  cycles: ['../scripts/cycles.js'],
  types: ['typescript/bin/tsc'],
};

/** Resolves to the name if it fails. */
async function failureOf(name, [tool, ...args], { env = {}, background = false }) {
  const options = { cwd: ROOT, stdio: 'inherit', env: { ...process.env, ...env } };
  const child = spawn(process.execPath, [join(ROOT, 'node_modules', tool), ...args], options);
  if (background) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
  const [code] = await once(child, 'exit');
  console.log(`${name}: ${code === 0 ? 'ok' : 'FAILED'}`);
  return code === 0 ? undefined : name;
}

/** Jest's arguments and environment. The first two options run the integration tests on another OpenSearch. */
function choose(args) {
  const integration = (rest, env) => ({ selection: [...rest, '--selectProjects', 'integration'], env });
  // The newer release is started afresh, whatever node the environment names.
  if (args[0] === '--opensearch3')
    return integration(args.slice(1), { DRIFTWOOD_TEST_RELEASE: '3', DRIFTWOOD_TEST_OPENSEARCH: '' });
  if (args[0] !== '--opensearch')
    return { selection: args.length > 0 ? args : ['--ignoreProjects', 'install'] };
  if (!/^https?:\/\//.test(args[1] ?? '')) {
    console.error('--opensearch needs the address of a cluster, such as http://localhost:9200');
    process.exit(1);
  }
  return integration(args.slice(2), {
    DRIFTWOOD_TEST_OPENSEARCH: args[1],
    DRIFTWOOD_TEST_GIVEN_CLUSTER: '1',
  });
}

async function test(args) {
  install();
  runScript('build_kernel.js');
  const checks = args.length > 0 ? [] : Object.entries(CHECKS);
  // They use the time in which the tests wait.
  const checking = checks.map(([name, command]) => failureOf(name, command, { background: true }));

  const { selection, env } = choose(args);
  const testing = failureOf('tests', ['jest/bin/jest.js', ...selection], { env });
  const failed = (await Promise.all([...checking, testing])).filter(Boolean);
  if (failed.length > 0) console.log(`Failed: ${failed.join(', ')}`);
  process.exitCode = failed.length > 0 ? 1 : 0;
}

test(process.argv.slice(2));
