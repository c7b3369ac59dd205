const esbuild = require('esbuild');
const { ROOT } = require('../set_up');

// Dashboards 2.19 ships Node 18.
const NODE = { platform: 'node', target: 'node18', format: 'cjs', loader: { '.java': 'text' } };

const BROWSER = {
  platform: 'browser',
  target: 'es2020',
  minify: true,
  define: { 'process.env.NODE_ENV': '"production"', global: 'window' },
  // Dashboards' own bundler takes a plugin's styles only as .scss; ours hold plain CSS.
  loader: { '.scss': 'css', '.woff2': 'file' },
};

/** `import { z } from 'zod'` otherwise brings its messages in every language. */
const englishZod = {
  name: 'english-zod',
  setup(build) {
    build.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    }));
  },
};

/** Resolves to esbuild's metafile, whose paths are relative to the project's root. */
async function bundle({ plugins = [], ...options }) {
  const defaults = { absWorkingDir: ROOT, bundle: true, metafile: true, logLevel: 'warning' };
  return (await esbuild.build({ ...defaults, ...options, plugins: [englishZod, ...plugins] })).metafile;
}

function sourcesOf(...metafiles) {
  return metafiles.flatMap(({ outputs }) =>
    Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs)),
  );
}

/** An esbuild plugin that answers imports of the given names with the given source texts. */
function virtualModules(modules) {
  return {
    name: 'virtual',
    setup(build) {
      build.onResolve({ filter: /^[^.]/ }, ({ path }) =>
        Object.hasOwn(modules, path) ? { path, namespace: 'virtual' } : undefined,
      );
      build.onLoad({ filter: /./, namespace: 'virtual' }, ({ path }) => ({ contents: modules[path] }));
    },
  };
}

module.exports = { BROWSER, NODE, ROOT, bundle, sourcesOf, virtualModules };
