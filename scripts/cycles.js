/** Fails if files import each other in a circle, if only for their types. */
const { parseCircular, parseDependencyTree } = require('dpdm');
const { ROOT } = require('./set_up');

async function check() {
  const sources = '{common,server,public,standalone}/**/*.{ts,tsx}';
  const cycles = parseCircular(await parseDependencyTree(sources, { cwd: ROOT, context: ROOT }));
  for (const files of cycles) console.error(`Import cycle: ${[...files, files[0]].join(' -> ')}`);
  process.exitCode = cycles.length > 0 ? 1 : 0;
}

check();
