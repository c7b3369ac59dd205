// Compiles the forest's AssemblyScript into a TypeScript module, because the engine reads no files.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const FOREST = path.join(__dirname, '../server/engine/forest');
const SOURCES = path.join(FOREST, 'assembly');
const TARGET = path.join(FOREST, 'kernel.generated.ts');
/** Binaryen's default leaves the bit-field accessors as calls, which V8 before version 12 does not inline. */
const INLINE_SIZE = 40;

function stampOfSources() {
  const hash = createHash('sha1').update(fs.readFileSync(__filename));
  for (const name of fs.readdirSync(SOURCES).sort()) hash.update(fs.readFileSync(path.join(SOURCES, name)));
  return `// Written by scripts/build_kernel.js from sources ${hash.digest('hex')}.\n`;
}

async function compile() {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const asc = await import('assemblyscript/asc');
  binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
  let binary;
  const { error, stderr } = await asc.main(
    ['index.ts', '--baseDir', SOURCES, '--outFile', 'kernel.wasm', '-O3', '--noAssert', '--converge'].concat([
      '--runtime',
      'stub',
      '--enable',
      'simd',
      '--use',
      'abort=',
    ]),
    {
      writeFile: (name, contents) => {
        if (name === 'kernel.wasm') binary = contents;
      },
    },
  );
  if (error) throw new Error(`The forest's kernel does not compile.\n${stderr}`);
  return Buffer.from(binary);
}

async function buildKernel() {
  const stamp = stampOfSources();
  if (fs.existsSync(TARGET) && fs.readFileSync(TARGET, 'utf8').startsWith(stamp)) return;
  const binary = await compile();
  // A build that runs alongside must never see half a file.
  const draft = path.join(FOREST, `${process.pid}.generated.ts`);
  fs.writeFileSync(draft, `${stamp}export const KERNEL: string = '${binary.toString('base64')}';\n`);
  fs.renameSync(draft, TARGET);
}

module.exports = { buildKernel };

if (require.main === module) {
  buildKernel().catch((error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
}
