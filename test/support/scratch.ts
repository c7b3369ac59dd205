import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(__dirname, '..', '..');

/** The folder of this test run or script, removed when the process that made it ends. */
export function runFolder(): string {
  if (!process.env.DRIFTWOOD_TEST_RUN) {
    const folder = mkdtempSync(join(tmpdir(), 'driftwood-test-'));
    process.env.DRIFTWOOD_TEST_RUN = folder;
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  }
  mkdirSync(process.env.DRIFTWOOD_TEST_RUN, { recursive: true });
  return process.env.DRIFTWOOD_TEST_RUN;
}

/** A new, empty folder outside the checkout. */
export function scratchFolder(): string {
  return mkdtempSync(join(runFolder(), 'scratch-'));
}
