import { execFileSync } from 'child_process';
import { existsSync, writeFileSync } from 'fs';
import { join, resolve } from 'path';

export const DRAIN_VERSION = '0.9.11';

export interface Run {
  /** The category of each message of each system. */
  ids: number[][];
  /** The CPU time of each round. */
  seconds: number[];
}

/** The Python of a virtual environment with drain3, made on first use. */
function python(): string {
  const folder = resolve('.cache', `drain3-${DRAIN_VERSION}`);
  const executable = join(folder, process.platform === 'win32' ? 'Scripts' : 'bin', 'python');
  const installed = join(folder, 'installed');
  if (!existsSync(installed)) {
    execFileSync('python3', ['-m', 'venv', folder], { stdio: 'inherit' });
    execFileSync(executable, ['-m', 'pip', 'install', '--quiet', `drain3==${DRAIN_VERSION}`], {
      stdio: 'inherit',
    });
    writeFileSync(installed, '');
  }
  return executable;
}

export function runDrain(systems: string[][], rounds: number): Run {
  const output = execFileSync(python(), [resolve('bench/logs/drain.py'), `${rounds}`], {
    input: JSON.stringify(systems),
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  return JSON.parse(output);
}
