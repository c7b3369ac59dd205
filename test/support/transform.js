const { createHash } = require('node:crypto');
const { extname } = require('node:path');
const esbuild = require('esbuild');

const LOADERS = { '.ts': 'ts', '.tsx': 'tsx', '.js': 'js', '.java': 'text' };

/** Jest transformer: esbuild strips the types, which `tsc` checks separately. */
module.exports = {
  getCacheKey: (source, file) =>
    createHash('sha1').update(`${esbuild.version}${module.exports.process}${file}${source}`).digest('hex'),
  process: (source, file) =>
    esbuild.transformSync(source, {
      loader: LOADERS[extname(file)],
      format: 'cjs',
      target: 'node20',
      sourcemap: 'inline',
      sourcefile: file,
      // Jest cannot hand this global to a module as it does the others.
      define: { NaN: 'Number.NaN' },
      supported: { 'dynamic-import': false },
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    }),
};
