import { MINUTE } from '../../common/duration';
import type { SeriesParameters } from '../../server/engine/models/temporal/parameters';
import { Random } from '../../server/engine/random';
import { detectFile } from '../../standalone/detect/detect_file';
import { logNormal, poisson } from '../../test/support/engine';
import { printRow } from './table';

const SERIES = 10;
const INTERVALS = 5000;

/** Each draws a value, given the previous one. */
const NOISES: Record<string, (random: Random, previous: number) => number> = {
  normal: (random) => 100 + 10 * random.normal(),
  'Poisson, mean 0.1': (random) => poisson(random, 0.1),
  'Poisson, mean 3': (random) => poisson(random, 3),
  'Poisson, mean 200': (random) => poisson(random, 200),
  'log-normal, sigma 0.5': (random) => logNormal(random, 100, 0.5),
  'log-normal, sigma 1': (random) => logNormal(random, 100, 1),
  'wandering (AR 0.95)': (random, previous) => 100 + 0.95 * (previous - 100) + 3 * random.normal(),
};

async function falseAlarms(
  name: string,
  parameters: SeriesParameters,
): Promise<{ alarms: number; intervals: number }> {
  const total = { alarms: 0, intervals: 0 };
  for (let seed = 1; seed <= SERIES; seed++) {
    const random = new Random(seed);
    let value = 100;
    const lines = Array.from({ length: INTERVALS }, (_, i) => {
      value = NOISES[name](random, value);
      return `${new Date(Date.UTC(2026, 0, 5) + i * 5 * MINUTE).toISOString()},${value}`;
    });
    const { config, results } = await detectFile(
      Buffer.from(['time,value', ...lines].join('\n')),
      {},
      undefined,
      { parameters },
    );
    total.alarms += [...results].length;
    total.intervals += INTERVALS - config.model.warm_up;
  }
  return total;
}

/** Runs `driftwood detect` on series in which nothing happens. */
export async function reportNoise(parameters: SeriesParameters): Promise<void> {
  printRow('\nNoise', 'False alarms', 'Intervals');
  for (const name of Object.keys(NOISES)) {
    const { alarms, intervals } = await falseAlarms(name, parameters);
    printRow(name, alarms, intervals);
  }
}
