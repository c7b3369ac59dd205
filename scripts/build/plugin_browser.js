const { createHash } = require('node:crypto');
const { readFileSync, rmSync, writeFileSync } = require('node:fs');
const { basename, dirname, join, posix, relative, sep } = require('node:path');
const { BROWSER, ROOT, bundle, sourcesOf } = require('./bundle');
const { useSharedDeps } = require('./shared_deps');

const ENTRY = 'driftwood.plugin.js';

/**
 * Keeps every `import()` of the entry out of it. In its place goes a module that is a thenable, so that
 * awaiting it yields the real module, found by its source path in `chunks.json`.
 */
function deferImports(deferred) {
  return {
    name: 'defer-imports',
    setup(build) {
      build.onResolve({ filter: /^\./ }, async ({ path, kind, resolveDir }) => {
        if (kind !== 'dynamic-import') return undefined;
        const found = await build.resolve(path, { kind: 'import-statement', resolveDir });
        if (found.errors.length > 0) return { errors: found.errors };
        const source = relative(ROOT, found.path).split(sep).join(posix.sep);
        deferred.add(source);
        return { path: source, namespace: 'deferred' };
      });
      build.onLoad({ filter: /./, namespace: 'deferred' }, ({ path }) => ({
        resolveDir: __dirname,
        contents: `import { loadChunk } from './chunk_loader';
          export const then = (resolve, reject) => loadChunk(${JSON.stringify(path)}).then(resolve, reject);`,
      }));
    },
  };
}

async function buildPluginBrowser(folder) {
  const outfile = join(folder, 'target', 'public', ENTRY);
  const outdir = dirname(outfile);
  rmSync(outdir, { recursive: true, force: true });

  const deferred = new Set();
  const entry = await bundle({
    ...BROWSER,
    stdin: {
      resolveDir: ROOT,
      contents: `window.__osdBundles__.define('plugin/driftwood/public', () => require('./public'));`,
    },
    format: 'iife',
    outfile,
    plugins: [useSharedDeps, deferImports(deferred)],
  });
  if (Object.keys(entry.outputs).length > 1) {
    throw new Error('The host loads no styles with the entry: import them from a module behind import().');
  }
  const chunks = await bundle({
    ...BROWSER,
    entryPoints: [...deferred].sort(),
    format: 'esm',
    splitting: true,
    // zod otherwise tries `eval` as the first schema is made, in whichever chunk, and a strict policy reports it.
    banner: { js: '(globalThis.__zod_globalConfig ??= {}).jitless = true;' },
    entryNames: '[name].[hash]',
    chunkNames: 'chunk.[hash]',
    outdir,
    plugins: [useSharedDeps],
  });

  const code = readFileSync(outfile, 'utf8');
  const entryHash = createHash('sha256').update(code).digest('hex').slice(0, 12);
  writeFileSync(outfile, code.replace('__ENTRY_HASH__', entryHash));
  const modules = Object.entries(chunks.outputs)
    .filter(([, { entryPoint }]) => deferred.has(entryPoint))
    .map(([file, { entryPoint, cssBundle }]) => [
      entryPoint,
      { script: basename(file), style: cssBundle && basename(cssBundle) },
    ]);
  writeFileSync(
    join(outdir, 'chunks.json'),
    JSON.stringify({ entryHash, modules: Object.fromEntries(modules) }),
  );
  return sourcesOf(entry, chunks);
}

module.exports = { buildPluginBrowser };
