import { spawn, type SpawnOptions } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { StartupError } from '../startup_error';
import { javaHome } from './jdk';
import launcherSource from './Launcher.java';
import type { Release } from './releases';

/** Optional to Maven, but part of the stock distribution. */
const LIBRARIES = [
  'org.apache.logging.log4j:log4j-core:2.25.4',
  'org.locationtech.spatial4j:spatial4j:0.7',
  'org.locationtech.jts:jts-core:1.15.0',
];
const PROGRESS_EVERY_MS = 10_000;

/** Returns a cached folder with `lib/*.jar` and `Launcher.java`, filled through Maven on first use. */
export async function fetchArtifacts(
  release: Release,
  java: string,
  report: (line: string) => void,
): Promise<string> {
  const pom = pomOf(release);
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'driftwood');
  const digest = createHash('sha256').update(pom).update(launcherSource).digest('hex').slice(0, 8);
  const folder = join(cache, `opensearch-${release.version}-${digest}`);
  if (existsSync(folder)) return folder;
  await requireMaven(java);

  // Filled aside and renamed, so that an interrupted or concurrent download is never taken for a whole one.
  mkdirSync(cache, { recursive: true });
  const staging = mkdtempSync(join(cache, 'download-'));
  const started = Date.now();
  report(`Downloading OpenSearch ${release.version} with Maven into ${cache} (once)...`);
  const progress = setInterval(
    () => report(`  still downloading, ${Math.round((Date.now() - started) / 1000)} s`),
    PROGRESS_EVERY_MS,
  );
  try {
    writeFileSync(join(staging, 'pom.xml'), pom);
    writeFileSync(join(staging, 'Launcher.java'), launcherSource);
    await download(staging, java, join(cache, 'maven.log'));
    if (!existsSync(folder)) renameSync(staging, folder);
    return folder;
  } finally {
    clearInterval(progress);
    rmSync(staging, { recursive: true, force: true });
  }
}

/** Resolves to whether Maven ran and succeeded. */
async function maven(java: string, args: string[], options: SpawnOptions): Promise<boolean> {
  const env = { ...process.env, JAVA_HOME: javaHome(java) };
  // On Windows mvn is a batch file.
  const child = spawn('mvn', ['--batch-mode', ...args], {
    env,
    shell: process.platform === 'win32',
    ...options,
  });
  const [code] = await once(child, 'exit').catch(() => []);
  return code === 0;
}

async function requireMaven(java: string): Promise<void> {
  if (await maven(java, ['--version'], { stdio: 'ignore' })) return;
  throw new StartupError(
    'Downloading the local OpenSearch needs Maven: install it so that mvn is on PATH, or use an existing cluster with --opensearch URL.',
  );
}

async function download(folder: string, java: string, logFile: string): Promise<void> {
  const log = openSync(logFile, 'w');
  const goal = ['dependency:copy-dependencies', '-DoutputDirectory=lib'];
  const succeeded = await maven(java, goal, { cwd: folder, stdio: ['ignore', log, log] });
  closeSync(log);
  if (succeeded) return;
  throw new StartupError(
    `Maven could not download OpenSearch: check your connection and Maven's mirror or proxy settings (details in ${logFile}).`,
  );
}

function pomOf({ version, modules }: Release): string {
  const dependencies = [
    `org.opensearch:opensearch:${version}`,
    ...Object.keys(modules).map((name) => `org.opensearch.plugin:${name}:${version}`),
    ...LIBRARIES,
  ].map((coordinates) => `<dependency>${coordinatesXml(coordinates)}</dependency>`);
  return `<project>
<modelVersion>4.0.0</modelVersion>${coordinatesXml('driftwood:local-opensearch:1')}
<dependencies>
${dependencies.join('\n')}
</dependencies>
</project>`;
}

function coordinatesXml(coordinates: string): string {
  const [group, artifact, version] = coordinates.split(':');
  return `<groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version>`;
}
