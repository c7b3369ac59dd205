/** Bundles one TypeScript file of the project and runs it: `node scripts/run.js FILE [ARGUMENT...]`. */
const { readFileSync, rmSync } = require('node:fs');
const { basename, dirname, join, resolve } = require('node:path');
const { NODE, bundle } = require('./build/bundle');
const { ROOT, runScript } = require('./set_up');

/** `__dirname` goes on meaning the folder of the source file. */
const sourceDirname = {
  name: 'source-dirname',
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8').replace(/\b__dirname\b/g, () => JSON.stringify(dirname(path))),
    }));
  },
};

async function run(file, args) {
  runScript('build_kernel.js');
  const outfile = join(ROOT, '.cache', 'run', `${basename(file, '.ts')}.${process.pid}.js`);
  process.on('exit', () => rmSync(outfile, { force: true }));
  await bundle({
    ...NODE,
    target: 'node20',
    entryPoints: [resolve(file)],
    outfile,
    sourcemap: 'inline',
    // These find their binaries and scripts beside their own files.
    external: ['esbuild', 'playwright-core', '@axe-core/playwright'],
    plugins: [sourceDirname],
  }).catch(() => process.exit(1));
  process.argv = [process.argv[0], outfile, ...args];
  process.setSourceMapsEnabled(true);
  require('node:module').runMain();
}

run(process.argv[2], process.argv.slice(3));
