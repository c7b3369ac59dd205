import type { TimeRange } from '../../../common/advice';
import type { Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { intervalStart, WEEK } from '../../../common/duration';
import { historyLength, leastHistory } from '../../../common/forecaster';
import { dataRange, entityCount, nextDocumentTime } from '../../source/advice/probes';
import { RowReader } from '../../source/read/read';

/** Five weeks show a weekly rhythm often enough to learn it. */
const TRAINING_SPAN_MS = 5 * WEEK;
/** Where intervals are so long that five weeks hold few. */
const TRAINING_INTERVALS = { least: 1000, most: 30_240 };
/** Each is about ten seconds of work. */
const TRAINING_BUDGET = { points: 150_000, raw: 1_000_000, aggregated: 100_000_000 };

/** The intervals that a new model needs before it scores. */
export function warmUpIntervals({ model }: DetectorConfig): number {
  return model.warm_up + 2 * model.shingle_size;
}

/** How many of a range's intervals fit a budget, given its entities and documents. */
export async function affordableIntervals(
  cluster: Cluster,
  config: DetectorConfig,
  range: TimeRange,
  budget: typeof TRAINING_BUDGET,
): Promise<number> {
  // The latest part stands for the whole, which may hold too many documents to count.
  const recent = {
    start: Math.max(range.start, range.end - warmUpIntervals(config) * config.interval_ms),
    end: range.end,
  };
  const recentData = await dataRange(cluster, config.source, recent);
  const data = recentData ?? (await dataRange(cluster, config.source, range));
  if (!data) return Infinity;
  const [entities, plan] = await Promise.all([
    entityCount(cluster, config, recentData ? recent : range),
    new RowReader(cluster, config).plan(),
  ]);
  const perInterval = data.documents / (Math.floor((data.latest - data.earliest) / config.interval_ms) + 1);
  // A population has one model however many members it has, and a rare value has no result unless it is odd.
  const modelsEach = config.analyses.some(({ over, features }) => !over && features[0]?.function !== 'rare');
  const series = modelsEach ? entities : Math.min(entities, perInterval) / 5;
  const documents = plan === 'raw' ? budget.raw : budget.aggregated;
  return Math.floor(Math.min(budget.points / Math.max(1, series), documents / perInterval));
}

/** For a forecaster `history` is the least: the few dozen intervals that OpenSearch suggests show no season. */
async function forecasterSpan(
  cluster: Cluster,
  config: DetectorConfig,
  least: number,
  end: number,
): Promise<number> {
  const helpful = historyLength(config.interval_ms, least);
  const range = { start: end - helpful * config.interval_ms, end };
  const affordable = await affordableIntervals(cluster, config, range, TRAINING_BUDGET);
  return Math.max(Math.min(helpful, affordable), least, warmUpIntervals(config)) * config.interval_ms;
}

/** How far back from `end` a new model trains: as far as helps, and less where that would be slow. */
export async function trainingSpan(cluster: Cluster, config: DetectorConfig, end: number): Promise<number> {
  const { interval_ms: interval, model } = config;
  if (config.forecast)
    return forecasterSpan(cluster, config, leastHistory(config.forecast, model.history), end);
  const { least, most } = TRAINING_INTERVALS;
  const helpful = Math.min(Math.max(Math.ceil(TRAINING_SPAN_MS / interval), least), most);
  const range = { start: end - helpful * interval, end };
  const wanted =
    model.history ?? Math.min(helpful, await affordableIntervals(cluster, config, range, TRAINING_BUDGET));
  return Math.max(wanted, warmUpIntervals(config)) * interval;
}

/**
 * The whole intervals of a period that lie within the data, and where to start so that the model has warmed
 * up by the first of them. Undefined if there are none.
 */
export async function clippedToData(
  cluster: Cluster,
  config: DetectorConfig,
  period: TimeRange,
): Promise<(TimeRange & { leadIn: number }) | undefined> {
  const floor = (time: number): number => intervalStart(time, config.interval_ms);
  const data = await dataRange(cluster, config.source, {
    start: floor(period.start),
    end: floor(period.end),
  });
  if (!data) return undefined;
  const now = Date.now();
  const start = floor(data.earliest);
  // The interval that is still filling would look like a dip.
  const end = Math.min(floor(data.latest) + config.interval_ms, data.latest > now ? Infinity : floor(now));
  const first = await nextDocumentTime(
    cluster,
    config.source,
    start - warmUpIntervals(config) * config.interval_ms,
  );
  return start < end ? { start, end, leadIn: floor(first ?? start) } : undefined;
}
