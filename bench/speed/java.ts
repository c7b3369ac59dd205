import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Figures } from './driftwood';

const CACHE = join(__dirname, '../../.cache/speed');

let classpath: string | undefined;

function execute(command: string, args: string[], input = ''): string {
  try {
    return execFileSync(command, args, { input, encoding: 'utf8', maxBuffer: 2 ** 26 });
  } catch (error) {
    const { code, stdout } = error as { code?: string; stdout?: string };
    throw new Error(
      code === 'ENOENT'
        ? `${command} is not on the PATH: install a JDK and Maven.`
        : `${command} failed. ${stdout}`,
    );
  }
}

function resolveLibrary(): string {
  mkdirSync(CACHE, { recursive: true });
  const file = join(CACHE, 'classpath');
  execute('mvn', [
    '-q',
    '-B',
    '-f',
    join(__dirname, 'pom.xml'),
    'dependency:build-classpath',
    `-Dmdep.outputFile=${file}`,
  ]);
  return readFileSync(file, 'utf8');
}

function run<Answer>(measurement: string, points: number[][]): Answer {
  classpath ??= resolveLibrary();
  // By default a full collection may leave dead objects in place, and they would be weighed.
  const options = ['-XX:+UseSerialGC', '-XX:MarkSweepDeadRatio=0', '-cp', classpath];
  return JSON.parse(
    execute('java', [...options, join(__dirname, 'JavaForest.java'), measurement], points.join('\n')),
  );
}

export function measureJava(points: number[][]): { cached: Figures; uncached: Figures } {
  return run('figures', points);
}

/** The scores of two Java forests that differ only in their seed. */
export function javaScores(points: number[][]): [number[], number[]] {
  return run('scores', points);
}
