/** The stored data that each detector of a watch reads. */
import type { Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import { LIMITS } from '../../../common/limits';
import type { DataPlan } from '../../../common/planner/profile';
import { affordableIntervals, warmUpIntervals } from '../../jobs/runs/spans';
import type { IndexProfile } from '../../source/advice/profile';

/** For each detector. Each is about half a minute of work. */
const BUDGET = { points: 400_000, raw: 2_000_000, aggregated: 200_000_000 };

/** Events may end in the middle of an interval, which must not pass for a drop. A reading stands for a whole one. */
export function endOfData(
  latest: number,
  { kind, interval_ms }: Pick<DataPlan, 'kind' | 'interval_ms'>,
): number {
  return kind === 'events' ? latest + 1 : intervalStart(latest, interval_ms) + interval_ms;
}

/** In intervals before `end`. Live data needs no more than training takes, but of data that `hasEnded` all counts. */
export async function historyOf(
  cluster: Cluster,
  config: DetectorConfig,
  { period }: IndexProfile,
  end: number,
  hasEnded: boolean,
): Promise<{ history: number; isCut: boolean }> {
  const stored = Math.floor(end / config.interval_ms) - Math.floor(period.start / config.interval_ms);
  const affordable = await affordableIntervals(cluster, config, period, BUDGET);
  const most = Math.max(affordable, 2 * warmUpIntervals(config));
  const history = Math.max(1, Math.min(stored, most, LIMITS.history));
  return { history, isCut: history < (hasEnded ? stored : Math.min(stored, LIMITS.history)) };
}
