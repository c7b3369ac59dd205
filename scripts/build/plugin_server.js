const { copyFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { description, license, name, version } = require('../../package.json');
const manifest = require('../../opensearch_dashboards.json');
const { NODE, ROOT, bundle, sourcesOf } = require('./bundle');

async function buildPluginServer(folder) {
  const metafile = await bundle({
    ...NODE,
    entryPoints: ['server/index.ts', 'server/jobs/worker.ts'],
    outdir: join(folder, 'server'),
    external: ['@osd/config-schema'],
  });
  writeFileSync(
    join(folder, 'opensearch_dashboards.json'),
    JSON.stringify({ ...manifest, version }, null, 2),
  );
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ name, version, description, license }, null, 2),
  );
  copyFileSync(join(ROOT, 'LICENSE'), join(folder, 'LICENSE'));
  return sourcesOf(metafile);
}

module.exports = { buildPluginServer };
