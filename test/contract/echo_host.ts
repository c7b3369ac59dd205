import { join } from 'node:path';
import { builtCommand } from '../support/build';
import { type Driftwood, type DriftwoodOptions, startDriftwood } from '../support/driftwood';

/** The standalone host around a plugin that only echoes. */
export function startEchoHost(options: DriftwoodOptions = {}): Promise<Driftwood> {
  const args = ['--plugin-dir', join(__dirname, 'echo_plugin'), ...(options.args ?? [])];
  return startDriftwood({ ...options, command: builtCommand(), args });
}
