const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { join } = require('node:path');
const { BROWSER, NODE, ROOT, bundle, sourcesOf, virtualModules } = require('./bundle');
const { useSharedDeps } = require('./shared_deps');

const SHARED_DEPS_ENTRY = 'standalone/browser/shared_deps.js';

async function buildStandaloneCommand(folder) {
  const outfile = join(folder, 'driftwood.js');
  const banner = { js: '#!/usr/bin/env node' };
  const metafile = await bundle({ ...NODE, entryPoints: ['standalone/cli.ts'], outfile, banner });
  fs.chmodSync(outfile, 0o755);
  return sourcesOf(metafile);
}

async function buildStandaloneBrowser(folder, { react }) {
  const outdir = join(folder, 'public');
  fs.rmSync(outdir, { recursive: true, force: true });
  const [shared, shell] = await Promise.all([
    cachedSharedDeps(react),
    bundle({
      ...BROWSER,
      entryPoints: {
        host: 'standalone/browser/main.tsx',
        theme: 'standalone/browser/theme.ts',
        favicon: 'standalone/browser/favicon.svg',
      },
      loader: { ...BROWSER.loader, '.svg': 'copy' },
      outdir,
      plugins: [useSharedDeps],
    }),
  ]);
  fs.cpSync(join(shared, 'public'), outdir, { recursive: true });
  return [...sourcesOf(shell), ...JSON.parse(fs.readFileSync(join(shared, 'sources.json'), 'utf8'))];
}

/** React, EUI and its themes take most of a build's time and seldom change. */
async function cachedSharedDeps(react) {
  const hash = createHash('sha256').update(react);
  for (const file of [
    'package-lock.json',
    SHARED_DEPS_ENTRY,
    'scripts/build/standalone.js',
    'scripts/build/bundle.js',
  ]) {
    hash.update(fs.readFileSync(join(ROOT, file)));
  }
  const cached = join(ROOT, '.cache', 'shared_deps', hash.digest('hex').slice(0, 12));
  if (fs.existsSync(cached)) return cached;

  // Built aside and renamed, since another build may be doing the same.
  const staging = `${cached}.${process.pid}`;
  const sources = sourcesOf(await bundleSharedDeps(join(staging, 'public'), react));
  fs.writeFileSync(join(staging, 'sources.json'), JSON.stringify(sources));
  if (!fs.existsSync(cached)) fs.renameSync(staging, cached);
  fs.rmSync(staging, { recursive: true, force: true });
  return cached;
}

/** Leaves out the propTypes, which production React ignores, and each component's twin named Oui*. */
const leanEui = {
  name: 'lean-eui',
  setup(build) {
    build.onLoad({ filter: /@elastic.eui.es.(eui_)?components..*\.js$/ }, async ({ path }) => {
      const source = await fs.promises.readFile(path, 'utf8');
      const contents = /es.components.index\.js$/.test(path)
        ? source.replace(/^export \{( \w*oui\w*,?)+ \} from .*$/gim, '')
        : source.replace(/^\w+\.propTypes = /gm, 'if (false) $&');
      return { contents };
    });
  },
};

function bundleSharedDeps(outdir, react) {
  return bundle({
    ...BROWSER,
    entryPoints: {
      shared_deps: SHARED_DEPS_ENTRY,
      light: '@elastic/eui/dist/eui_theme_next_light.css',
      dark: '@elastic/eui/dist/eui_theme_next_dark.css',
    },
    outdir,
    // Where EUI's scroll lock looks for the nonce of the style element that it adds.
    define: { ...BROWSER.define, __webpack_nonce__: 'window.__cspNonce__' },
    alias: react === '16' ? { react: 'react-16', 'react-dom': 'react-dom-16' } : {},
    // EuiCodeEditor's Ace injects styles and blob workers, which a strict content security policy refuses.
    plugins: [leanEui, virtualModules({ 'react-ace': 'export default undefined;' })],
    logLevel: 'error',
  });
}

module.exports = { buildStandaloneBrowser, buildStandaloneCommand };
