/** Runs before anything is installed, so it needs Node alone. */
const { spawnSync } = require('node:child_process');
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');

const ROOT = join(__dirname, '..');
const OLDEST_NODE = 20;

/** Ends this process if the command fails. */
function run(command, args, options) {
  const { status } = spawnSync(command, args, { cwd: ROOT, stdio: 'inherit', ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  return Object.entries(packages).every(([folder, { version, optional }]) => {
    if (folder === '' || optional) return true;
    const file = join(ROOT, folder, 'package.json');
    return existsSync(file) && JSON.parse(readFileSync(file, 'utf8')).version.replace(/^v/, '') === version;
  });
}

/** Installs the locked packages, unless they are there. */
function install() {
  if (parseInt(process.versions.node) < OLDEST_NODE) {
    console.error(
      `Driftwood needs Node ${OLDEST_NODE} or newer, and this is ${process.version}: upgrade it.`,
    );
    process.exit(1);
  }
  if (isInstalled()) return;
  console.error('Installing packages...');
  const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  // On Windows npm is a batch file.
  run('npm', ['ci', ...flags], { shell: process.platform === 'win32' });
}

function runScript(name) {
  run(process.execPath, [join(__dirname, name)]);
}

module.exports = { ROOT, install, runScript };
