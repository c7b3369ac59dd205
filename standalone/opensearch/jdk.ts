import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { StartupError } from '../startup_error';

/** Folders in which package managers and installers keep one JDK per subfolder. */
const JDK_FOLDERS = [
  '/usr/lib/jvm',
  '/Library/Java/JavaVirtualMachines',
  join(homedir(), '.sdkman/candidates/java'),
  join(homedir(), '.jdks'),
  ...['Java', 'Eclipse Adoptium', 'Microsoft'].map((vendor) => join('C:\\Program Files', vendor)),
];

/** The `java` command of a JDK of at least this release: JAVA_HOME's, the one on PATH, or any installed. */
export async function findJava(oldest: number): Promise<string> {
  const { DRIFTWOOD_JAVA_HOME } = process.env;
  for (const java of DRIFTWOOD_JAVA_HOME ? [javaIn(DRIFTWOOD_JAVA_HOME)] : candidates()) {
    if ((await compilerRelease(java)) >= oldest) return java;
  }
  const fix = DRIFTWOOD_JAVA_HOME ? 'point DRIFTWOOD_JAVA_HOME at one' : 'install one';
  throw new StartupError(
    `The local OpenSearch needs Java (a JDK, ${oldest} or newer): ${fix}, or use an existing cluster with --opensearch URL.`,
  );
}

/** The JAVA_HOME that a command returned by `findJava` implies, unless it came from PATH. */
export function javaHome(java: string): string | undefined {
  return java === 'java' ? undefined : dirname(dirname(java));
}

function javaIn(home: string): string {
  return join(home, 'bin', 'java');
}

function* candidates(): Generator<string> {
  if (process.env.JAVA_HOME) yield javaIn(process.env.JAVA_HOME);
  yield 'java';
  for (const home of JDK_FOLDERS.flatMap(subfolders)) {
    yield javaIn(process.platform === 'darwin' && home.endsWith('.jdk') ? join(home, 'Contents/Home') : home);
  }
}

function subfolders(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** 0 for a missing command, and for a runtime without the compiler that the source launcher needs. */
async function compilerRelease(java: string): Promise<number> {
  try {
    const { stdout } = await promisify(execFile)(java, ['--list-modules']);
    return Number(/^jdk\.compiler@(\d+)/m.exec(stdout)?.[1] ?? 0);
  } catch {
    return 0;
  }
}
