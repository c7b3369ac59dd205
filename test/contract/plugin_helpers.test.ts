import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { builtCommand } from '../support/build';
import { startDriftwood } from '../support/driftwood';
import { ROOT, scratchFolder } from '../support/scratch';
import { expectToScore } from './scoring';

/** Lays the server out as `plugin-helpers build` does: file by file, with the production dependencies alone. */
function transpileInto(folder: string): void {
  const sources = ['common', 'server']
    .flatMap((top) =>
      readdirSync(join(ROOT, top), { recursive: true }).map((path) => join(ROOT, top, String(path))),
    )
    .filter((path) => path.endsWith('.ts') && !/\.(d|test)\.ts$|[\\/]assembly[\\/]/.test(path));
  buildSync({
    entryPoints: sources,
    outbase: ROOT,
    outdir: folder,
    format: 'cjs',
    target: 'node18',
    supported: { 'dynamic-import': false },
  });
  for (const name of ['opensearch_dashboards.json', 'package.json'])
    copyFileSync(join(ROOT, name), join(folder, name));

  for (const name of Object.keys(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).dependencies)) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), link);
  }
  buildSync({
    entryPoints: [join(ROOT, 'standalone', 'server', 'config_schema.ts')],
    outfile: join(folder, 'node_modules', '@osd', 'config-schema', 'index.js'),
    format: 'cjs',
  });
}

test('the server also runs unbundled', async () => {
  const command = builtCommand();
  const folder = scratchFolder();
  transpileInto(folder);
  const driftwood = await startDriftwood({ command, args: ['--plugin-dir', folder] });
  await expectToScore(driftwood).finally(() => driftwood.cleanUp());
});
