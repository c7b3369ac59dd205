import type { Suggestion } from '../../../common/advice';
import { isZeroWhenEmpty } from '../../../common/aggregation';
import type { Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { DAY, MINUTE, SECOND } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import { LIMITS } from '../../../common/limits';
import { fittingInterval, narrow, pastData, type Selection } from './coverage';
import { Searcher } from '../searcher';

/** Whether a lag says that the data has ended, and not that it comes late. */
export function hasEnded(lagMs: number, intervalMs: number): boolean {
  return lagMs > Math.max(DAY, 2 * intervalMs);
}

/** Whole minutes that cover the lag seen, with a tenth and half a minute to spare. */
export function delayFor(lagMs: number): number {
  return Math.ceil((Math.max(lagMs, 0) * 1.1 + 30 * SECOND) / MINUTE) * MINUTE;
}

/** An interval, a delay and a history that suit the data. `keepInterval` fits the other two to the detector's own. */
export async function suggest(
  cluster: Cluster,
  config: DetectorConfig,
  now: number,
  { keepInterval = false }: { keepInterval?: boolean } = {},
): Promise<Suggestion> {
  const { source, model } = config;
  const data = await pastData(cluster, source, now);
  if (!data) {
    const hasData = source.query && (await pastData(cluster, { ...source, query: undefined }, now));
    if (hasData)
      throw new InputError(
        'source.query',
        'matches no document, so there is nothing to suggest from; widen it',
      );
    throw new InputError(
      'source.indices',
      `no document has the time field ${source.time_field}, so there is nothing to suggest from`,
    );
  }
  const fitting: number[] = [];
  for (const analysis of keepInterval ? [] : config.analyses) {
    const { entity, features } = await narrow(cluster, config, analysis, data);
    const whole: Selection = entity ?? { searcher: new Searcher(cluster, source), filters: [] };
    for (const selection of [whole, ...features.filter(({ of }) => !isZeroWhenEmpty(of))]) {
      fitting.push((await fittingInterval(selection, data, Math.max(1, ...fitting) - 1)) ?? 0);
    }
  }
  const intervalMs = Math.max(0, ...fitting) || config.interval_ms;
  const lag = now - data.latest;
  const stored = Math.floor((data.latest - data.earliest) / intervalMs) + 1;
  return {
    interval_ms: intervalMs,
    delay_ms: delayFor(hasEnded(lag, intervalMs) ? 0 : lag),
    history: Math.min(Math.max(stored, model.warm_up + model.shingle_size), LIMITS.history),
  };
}
