/** Compiles the forest's AssemblyScript into a TypeScript module, because the engine reads no files. */
const { createHash } = require('node:crypto');
const { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const FOREST = join(__dirname, '../server/engine/forest');
const SOURCES = join(FOREST, 'assembly');
const TARGET = join(FOREST, 'kernel.generated.ts');
/** The two warnings concern 64-bit memories and SIMD values passed to JavaScript; the kernel has neither. */
const OPTIONS =
  '-O3 --converge --noAssert --runtime stub --enable simd --use abort= --disableWarning 112,201';
/** Binaryen's default leaves small accessors as calls, which the V8 of Node 20 does not inline. */
const INLINE_SIZE = 40;

function stampOfSources() {
  const hash = createHash('sha1').update(readFileSync(__filename));
  for (const name of readdirSync(SOURCES).sort()) hash.update(readFileSync(join(SOURCES, name)));
  return `// Written by scripts/build_kernel.js from sources ${hash.digest('hex')}.\n`;
}

async function compile() {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const asc = await import('assemblyscript/asc');
  binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
  const files = new Map();
  const { error, stderr } = await asc.main(
    ['index.ts', '--baseDir', SOURCES, '--outFile', 'kernel.wasm', ...OPTIONS.split(' ')],
    { writeFile: (name, contents) => void files.set(name, contents) },
  );
  if (error) throw new Error(`The forest's kernel does not compile.\n${stderr}`);
  return Buffer.from(files.get('kernel.wasm'));
}

async function buildKernel() {
  const stamp = stampOfSources();
  if (existsSync(TARGET) && readFileSync(TARGET, 'utf8').startsWith(stamp)) return;
  const binary = await compile();
  // A build that runs alongside must never see half a file.
  const draft = join(FOREST, `${process.pid}.generated.ts`);
  writeFileSync(draft, `${stamp}export const KERNEL: string = '${binary.toString('base64')}';\n`);
  renameSync(draft, TARGET);
}

buildKernel().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
