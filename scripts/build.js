const { join, resolve } = require('node:path');
const { Command, InvalidArgumentError, Option } = require('commander');
const { writeNotices } = require('./build/notices');
const { buildPluginBrowser } = require('./build/plugin_browser');
const { buildPluginServer } = require('./build/plugin_server');
const { buildStandaloneBrowser, buildStandaloneCommand } = require('./build/standalone');
const { writeZip } = require('./build/zip');
const { ROOT, runScript } = require('./set_up');

/** Each part's steps write below the output folder and resolve to the source files that they bundled. */
const PARTS = {
  command: { standalone: buildStandaloneCommand },
  server: { plugin: buildPluginServer },
  browser: { plugin: buildPluginBrowser, standalone: buildStandaloneBrowser },
};

function dashboardsVersion(text) {
  if (/^(2\.19|3\.\d+)\.\d+$/.test(text)) return text;
  throw new InvalidArgumentError(
    'Give the exact version of your Dashboards, 2.19.x or 3.x.y, such as 3.2.0.',
  );
}

async function build(options) {
  runScript('build_kernel.js');
  const out = resolve(options.out);
  const steps = (options.only ?? Object.keys(PARTS)).flatMap((part) => Object.entries(PARTS[part]));
  const sources = { plugin: [], standalone: [] };
  await Promise.all(
    steps.map(async ([folder, step]) => {
      const bundled = await step(join(out, folder), options);
      sources[folder].push(...bundled);
    }),
  );
  if (options.only) return;

  for (const folder of Object.keys(sources)) writeNotices(join(out, folder), sources[folder]);
  if (options.dashboardsVersion) {
    const zip = resolve(options.zipDir, `driftwood-${options.dashboardsVersion}.zip`);
    writeZip(join(out, 'plugin'), options.dashboardsVersion, zip);
    console.log(`Wrote ${zip}`);
  }
}

new Command('npm run build --')
  .option('--dashboards-version <X.Y.Z>', 'also write the plugin zip for this version', dashboardsVersion)
  .option('--out <folder>', 'where the plugin and the command go', join(ROOT, 'target'))
  .option('--zip-dir <folder>', 'where the zip goes', join(ROOT, 'build'))
  .addOption(
    new Option('--only <part...>', 'build some parts only')
      .choices(Object.keys(PARTS))
      .conflicts('dashboardsVersion'),
  )
  .addOption(new Option('--react <major>', "the standalone host's React").choices(['16', '18']).default('18'))
  .action(build)
  .parseAsync()
  .catch((error) => {
    // esbuild has printed its own errors.
    if (!error.errors) console.error(error);
    process.exitCode = 1;
  });
