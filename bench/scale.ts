import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { Command, InvalidArgumentError } from 'commander';
import { formatByteSize } from '../common/byte_size';
import { DAY, intervalStart, MINUTE, SECOND } from '../common/duration';
import { deleteIndices, provideOpenSearch, uniqueName } from '../test/support/opensearch';
import { ROOT } from '../test/support/scratch';
import { printRow } from './accuracy/table';
import { loadSource } from './scale/source';
import type { Cost, Outcome, Trial } from './scale/trial';

interface Benchmark extends Pick<
  Trial,
  'kind' | 'hosts' | 'intervalMs' | 'warmUp' | 'rounds' | 'checkpoint'
> {
  intervals: number;
}

/** 300 intervals are past the warm-up of 128, and fill each tree's sample of 256. */
const TRAINING: Benchmark = { kind: 'live', hosts: 10_000, intervalMs: 10 * SECOND, intervals: 300 };

const BENCHMARKS = {
  history: { kind: 'history', hosts: 100, intervalMs: 10 * MINUTE, intervals: (30 * DAY) / (10 * MINUTE) },
  training: TRAINING,
  /** Trains as well, so it stands for `training` where both are chosen. */
  checkpoint: { ...TRAINING, rounds: 3, checkpoint: true },
  /** With a warm-up of 4 intervals, so its models score but are young. */
  round: { kind: 'live', hosts: 100_000, intervalMs: 30 * SECOND, intervals: 8, warmUp: 4, rounds: 2 },
} satisfies Record<string, Benchmark>;

const VARIANTS = ['against', 'plain', 'packed'];

interface Options {
  size: number[];
  against?: string;
  variants: string[];
  set: Record<string, string>;
}

async function run(checkout: string, trial: Trial): Promise<Outcome> {
  // As deep as its own folder, so that its imports find that checkout's code.
  const folder = join(checkout, '.cache', 'scale');
  mkdirSync(folder, { recursive: true });
  copyFileSync(join(__dirname, 'scale', 'trial.ts'), join(folder, 'trial.ts'));
  const { DRIFTWOOD_TEST_RUN: _, ...env } = process.env;
  const command = [join(checkout, 'scripts', 'run.js'), join(folder, 'trial.ts'), JSON.stringify(trial)];
  const { stdout } = await promisify(execFile)(process.execPath, command, { cwd: checkout, env });
  const { prefix, outcome } = JSON.parse(stdout.trim().split('\n').at(-1) ?? '');
  await deleteIndices(`${prefix}*`);
  return outcome;
}

const seconds = (ms: number): string => `${(ms / 1000).toFixed(2)} s`;
const printCost = (label: string, { wall, cluster, driftwood }: Cost, ...more: string[]): void =>
  printRow(`  ${label}`, seconds(wall), seconds(cluster), seconds(driftwood), ...more);

/** What the checkpoint added to its round, against the median of the others. */
function delayOf({ rounds, checkpoint }: Outcome): number {
  const times = rounds.map(({ wall }) => wall).sort((a, b) => a - b);
  return (checkpoint?.round ?? NaN) - times[Math.floor(times.length / 2)];
}

function print(variant: string, trial: Trial, outcome: Outcome, baseline?: Outcome): void {
  const { bulk, rounds, checkpoint, peakBytes, modelBytes, eventLoopP99 } = outcome;
  const ratio = (of: (each: Outcome) => number): string[] =>
    baseline ? [(of(outcome) / of(baseline)).toFixed(2)] : [];
  const label = trial.kind === 'history' ? 'analysis' : 'training';
  printCost(`${variant}: ${label}`, bulk, ...ratio((each) => each.bulk.wall));
  for (const round of rounds) printCost(`${variant}: round`, round);
  if (checkpoint) {
    printCost(`${variant}: checkpoint, with the round that it meets`, checkpoint.whole);
    printRow(`  ${variant}: delay of that round`, seconds(delayOf(outcome)), '', '', ...ratio(delayOf));
  }
  const memory = `peak memory ${formatByteSize(peakBytes)}, models ${formatByteSize(modelBytes)}`;
  console.log(`  ${variant}: ${memory}, event-loop delay ${eventLoopP99.toFixed(0)} ms at p99`);
}

async function measure(name: string, benchmark: Benchmark, size: number, options: Options): Promise<void> {
  const { intervals, intervalMs } = benchmark;
  // Just past a block of packs, so that even a short training has a second step, by which the run is divided.
  const to = intervalStart(Date.now(), DAY) - DAY + 3 * intervalMs;
  const hosts = Math.max(1, Math.round(benchmark.hosts * size));
  const settings = { workers: 2, memory_budget: '8gb', ...options.set };
  const base = {
    ...benchmark,
    source: uniqueName('scale'),
    hosts,
    from: to - intervals * intervalMs,
    to,
    settings,
  };
  // Packing changes no round, and only shortens the way to them.
  const own = options.variants.filter((variant) => variant !== 'against').slice(name === 'round' ? -1 : 0);
  printRow(`\n${name}, ${hosts} entities`, 'time', 'cluster CPU', 'Driftwood CPU', 'ratio');
  try {
    await loadSource(base);
    let baseline: Outcome | undefined;
    if (options.against && options.variants.includes('against'))
      print('against', base, (baseline = await run(resolve(options.against), base)));
    for (const variant of own) {
      const withoutRounds = variant !== own.at(-1) && { rounds: 0, checkpoint: false };
      const trial = { ...base, pack: variant === 'packed', ...withoutRounds };
      print(variant, trial, await run(ROOT, trial), baseline);
    }
  } finally {
    await deleteIndices(base.source);
  }
}

function listOf(allowed: string[]): (text: string) => string[] {
  return (text) => {
    const given = text.split(',');
    if (given.every((each) => allowed.includes(each))) return allowed.filter((each) => given.includes(each));
    throw new InvalidArgumentError(`Choose among ${allowed.join(', ')}.`);
  };
}

function sizesOf(text: string): number[] {
  const sizes = text.split(',').map(Number);
  if (sizes.every((size) => size > 0 && size <= 1)) return sizes;
  throw new InvalidArgumentError('Give shares above 0 and up to 1, such as 0.1,1.');
}

async function main(choices: string[], options: Options): Promise<void> {
  // A bare number is a size, and `real-time` is the earlier name of `checkpoint`.
  const bare = choices.filter((choice) => Number(choice) > 0);
  const named = choices
    .filter((choice) => !bare.includes(choice))
    .join()
    .replace('real-time', 'checkpoint');
  const names = named ? listOf(Object.keys(BENCHMARKS))(named) : Object.keys(BENCHMARKS);
  const isCold = !process.env.DRIFTWOOD_TEST_OPENSEARCH;
  const stop = await provideOpenSearch('2g');
  try {
    // A new node spends its first minute compiling, which would count against whichever trial came first.
    if (isCold) await measure('warming the node', BENCHMARKS.history, 1, { ...options, variants: ['plain'] });
    for (const [name, benchmark] of Object.entries(BENCHMARKS)) {
      if (!names.includes(name) || (name === 'training' && names.includes('checkpoint'))) continue;
      for (const size of bare.length > 0 ? bare.map(Number) : options.size)
        await measure(name, benchmark, size, options);
    }
  } finally {
    await stop();
  }
}

new Command('npm run bench:scale --')
  .argument('[benchmarks...]', `any of ${Object.keys(BENCHMARKS).join(', ')}`)
  .option('--size <shares>', 'shares of the full number of entities', sizesOf, [0.1, 1])
  .option('--against <folder>', 'a checkout of another commit, with its packages, to measure as well')
  .option(
    '--variants <names>',
    'that checkout, this one, and this one with pack_results',
    listOf(VARIANTS),
    VARIANTS,
  )
  .option(
    '--set <key=value>',
    'a driftwood.* setting',
    (pair, set) => ({ ...set, [pair.split('=')[0]]: pair.split('=')[1] }),
    {},
  )
  .action(main)
  .parseAsync()
  .then(
    () => process.exit(0),
    (error) => {
      console.error(error);
      process.exit(1);
    },
  );
