const { join } = require('node:path');
const { bin } = require('../package.json');
const { ROOT, install, runScript } = require('./set_up');

install();
console.error('Building...');
runScript('build.js');

// In this process, so that it gets the signals that npm forwards.
process.argv.splice(2, 0, 'serve');
require(join(ROOT, bin.driftwood));
