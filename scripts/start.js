const { join } = require('node:path');
const { bin } = require('../package.json');
const { ROOT, install, runScript } = require('./set_up');

install();
console.error('Building...');
runScript('build.js');

// In this process, which `exec` in package.json makes npm's own child, so that it gets npm's signals.
process.argv.splice(2, 0, 'serve');
require(join(ROOT, bin.driftwood));
