/** No aggregation finds a counter's restarts, so OpenSearch only thins its readings out. */
import type { TimeRange } from '../../../common/advice';
import type { DetectorConfig } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { formatWhole } from '../../../common/wording';
import { columnOf } from '../read/columns';
import { groupedPlan } from '../read/pushed_down';
import { Searcher } from '../searcher';
import type { Selection } from './selection';

const READINGS_IN_PERIOD = 4;
const MOST_READINGS = 100_000;

export interface Reading {
  time: number;
  fields: JsonObject;
}

/** A few readings of `field` in each period and just before it, for each combination of `names`' values, by time. */
export async function counterReadings(
  selection: Selection,
  config: DetectorConfig,
  field: string,
  names: string[],
  periods: TimeRange[],
): Promise<Reading[]> {
  const { interval_ms: interval, source } = config;
  const shortest = Math.min(...periods.map(({ start, end }) => end - start));
  const step = interval * Math.ceil(shortest / interval / READINGS_IN_PERIOD);
  const query = {
    bool: {
      filter: [...(Object.keys(source.query ?? {}).length > 0 ? [source.query] : []), ...selection.filters],
    },
  };
  const read = groupedPlan(
    new Searcher(selection.searcher.cluster, { ...source, query }),
    { ...config, interval_ms: step },
    {
      keys: names.map((name) => selection.column(name)),
      summarized: [field, source.time_field].map((name) =>
        columnOf(name, new Set(['metric']), selection.mapped),
      ),
      custom: [],
    },
  );
  const readings: Reading[] = [];
  let covered = -Infinity;
  for (const { start, end } of [...periods].sort((a, b) => a.start - b.start)) {
    for await (const { items } of read({ start: Math.max(start - step, covered), end })) {
      for (const { fields, summaries = {} } of items) {
        const [value, time] = [summaries[field], summaries[source.time_field]];
        if (value && time)
          readings.push({ time: time.max, fields: Object.assign(fields, { [field]: value.max }) });
      }
      if (readings.length > MOST_READINGS)
        throw new InputError(
          '',
          `the counters have more than ${formatWhole(MOST_READINGS)} readings to compare`,
        );
    }
    covered = end;
  }
  return readings.sort((a, b) => a.time - b.time);
}
