import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Figures } from './driftwood';

export interface JavaFigures {
  cached: Figures;
  uncached: Figures;
  /** Of the first points, from two forests that differ only in their seed. */
  scores: [number[], number[]];
}

const CACHE = join(__dirname, '../../.cache/speed');

let classpath: string | undefined;

function execute(command: string, args: string[], input = ''): string {
  try {
    return execFileSync(command, args, { input, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 26 });
  } catch (error) {
    const { code, stdout, stderr } = error as Record<string, string | undefined>;
    throw new Error(
      code === 'ENOENT'
        ? `${command} is not on the PATH: install a JDK and Maven.`
        : `${command} failed. ${stdout}${stderr}`,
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

function runJava<Figures>(points: number[][], argument: string): Figures {
  classpath ??= resolveLibrary();
  // By default a full collection may leave dead objects in place, and they would be weighed.
  const options = ['-XX:+UseSerialGC', '-XX:MarkSweepDeadRatio=0', '-cp', classpath];
  const program = [join(__dirname, 'JavaForest.java'), argument];
  return JSON.parse(execute('java', [...options, ...program], points.join('\n')));
}

export const measureJava = (points: number[][], scored: number): JavaFigures => runJava(points, `${scored}`);

/** The seconds that the forest with its box cache takes for all points. */
export const timeJava = (points: number[][]): number => runJava(points, 'whole');
