/** The whole of `driftwood detect`, from a CSV file to printed results. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from '../../test/support/command';
import { scratchFolder } from '../../test/support/scratch';
import { INTERVAL_MS, START } from './input';

/** A file that takes no time to speak of, so that its run is the start-up. */
const FEW_ROWS = 10;
const RUNS = 3;

async function secondsFor(points: number[][]): Promise<number> {
  const file = join(scratchFolder(), 'metric.csv');
  const rows = points.map(
    ([value], i) => `${new Date(START + i * INTERVAL_MS).toISOString()},${value.toFixed(3)}`,
  );
  writeFileSync(file, ['timestamp,value', ...rows, ''].join('\n'));
  const times: number[] = [];
  while (times.length < RUNS) {
    const began = performance.now();
    const { code, stderr } = await runCommand(['detect', file, '--feature', 'avg:value', '--interval', '5m']);
    if (code !== 0) throw new Error(stderr);
    times.push((performance.now() - began) / 1000);
  }
  return times.sort((a, b) => a - b)[RUNS >> 1];
}

/** Seconds by the clock, less the start-up. */
export async function timeCommand(points: number[][]): Promise<number> {
  const startUp = await secondsFor(points.slice(0, FEW_ROWS));
  return (await secondsFor(points)) - startUp;
}
