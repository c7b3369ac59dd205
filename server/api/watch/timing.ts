/** Whether data still comes, how late, and how far back each detector can afford to train. */
import type { Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { intervalStart, MINUTE } from '../../../common/duration';
import { LIMITS } from '../../../common/limits';
import type { DataPlan } from '../../../common/planner/profile';
import { affordableIntervals, warmUpIntervals } from '../../jobs/runs/spans';
import type { IndexProfile } from '../../source/advice/profile';
import { delayFor, hasEnded } from '../../source/advice/suggest';

/** For each detector. Each is about half a minute of work. */
const BUDGET = { points: 400_000, raw: 2_000_000, aggregated: 200_000_000 };
/** A larger margin on a long delay would only keep stored data waiting. */
const MOST_MARGIN_MS = 5 * MINUTE;

export interface Arrival {
  ended: boolean;
  delay_ms: number;
}

/** A silence that the data has had before, such as a weekend, is neither its end nor lateness. */
export function arrivalOf({ period }: IndexProfile, intervalMs: number, now: number): Arrival {
  const lag = now - period.end;
  const isUsual = lag <= 1.25 * Math.max(period.usual_pause_ms, intervalMs);
  const ended = !isUsual && hasEnded(lag, intervalMs);
  const late = isUsual || ended ? Math.min(lag, MINUTE) : lag;
  return { ended, delay_ms: Math.min(delayFor(late), intervalStart(late, MINUTE) + MOST_MARGIN_MS) };
}

/** Events may end in the middle of an interval, which must not pass for a drop. A reading stands for a whole one. */
export function endOfData(
  latest: number,
  { kind, interval_ms }: Pick<DataPlan, 'kind' | 'interval_ms'>,
): number {
  return kind === 'events' ? latest + 1 : intervalStart(latest, interval_ms) + interval_ms;
}

/** In intervals before `end`. */
export async function historyOf(
  cluster: Cluster,
  config: DetectorConfig,
  { period }: IndexProfile,
  end: number,
): Promise<{ history: number; isCut: boolean }> {
  const stored = Math.floor(end / config.interval_ms) - Math.floor(period.start / config.interval_ms);
  const affordable = await affordableIntervals(cluster, config, period, BUDGET);
  const most = Math.max(affordable, 2 * warmUpIntervals(config));
  return {
    history: Math.max(1, Math.min(stored, most, LIMITS.history)),
    isCut: most < Math.min(stored, LIMITS.history),
  };
}
