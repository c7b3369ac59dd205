import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, runFolder } from './scratch';

export function runBuild(...args: string[]): void {
  execFileSync(process.execPath, [join(ROOT, 'scripts', 'build.js'), ...args], { stdio: 'pipe' });
}

/** The path of the `driftwood` command, built once a run (and Jest worker) with these further parts. */
export function builtCommand(...parts: Array<'server' | 'browser'>): string {
  const folder = join(runFolder(), `build-${process.env.JEST_WORKER_ID ?? 0}`);
  const missing = ['command', ...parts].filter((part) => !existsSync(join(folder, `${part}.built`)));
  const react = process.env.DRIFTWOOD_TEST_REACT ?? '18';
  if (missing.length > 0) runBuild('--out', folder, '--react', react, '--only', ...missing);
  for (const part of missing) writeFileSync(join(folder, `${part}.built`), '');
  return join(folder, 'standalone', 'driftwood.js');
}
