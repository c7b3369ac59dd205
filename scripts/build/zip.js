const { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } = require('node:fs');
const { dirname, join, posix, sep } = require('node:path');
const { gzipSync } = require('node:zlib');
const { zipSync } = require('fflate');

const MANIFEST = 'opensearch_dashboards.json';

// The installer gives each file the Unix mode in its entry, and mode 000 where there is none.
const READABLE_FILE = { os: 3, attrs: 0o100644 * 0x10000 };

function writeZip(pluginFolder, dashboardsVersion, zipFile) {
  const files = {};
  for (const path of readdirSync(pluginFolder, { recursive: true }).sort()) {
    if (!statSync(join(pluginFolder, path)).isFile()) continue;
    const name = path.split(sep).join(posix.sep);
    files[name] = readFileSync(join(pluginFolder, path));
    // Dashboards serves a compressed sibling to browsers that take it.
    if (/^target\/public\/.*\.(js|css)$/.test(name)) files[`${name}.gz`] = gzipSync(files[name]);
  }
  const manifest = { ...JSON.parse(files[MANIFEST]), opensearchDashboardsVersion: dashboardsVersion };
  files[MANIFEST] = Buffer.from(JSON.stringify(manifest, null, 2));

  const entries = Object.entries(files).map(([name, data]) => [
    `opensearch-dashboards/driftwood/${name}`,
    data,
  ]);
  mkdirSync(dirname(zipFile), { recursive: true });
  writeFileSync(zipFile, zipSync(Object.fromEntries(entries), READABLE_FILE));
}

module.exports = { writeZip };
