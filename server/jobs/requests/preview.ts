import type { TimeRange } from '../../../common/advice';
import { CATEGORY_FIELD, type Analysis } from '../../../common/analysis';
import type { Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { describeDuration, intervalStart, SECOND } from '../../../common/duration';
import type { Preview, PreviewRequest } from '../../../common/preview';
import type { IntervalResult, SeriesResult } from '../../../common/result';
import { rescale } from '../../../common/score';
import type { RuleContext } from '../../engine/contract';
import { DetectorEngine } from '../../engine/detector_engine';
import { MemoryShelf } from '../../engine/state/memory_shelf';
import { nextDocumentTime } from '../../source/advice/probes';
import { RowReader } from '../../source/read/read';
import { anyValueFilter, fieldValues } from '../../source/advice/samples';
import { affordableIntervals, clippedToData, warmUpIntervals } from '../runs/spans';
import { fittingBudget, memoryLimit } from '../scheduling/memory_limit';
import type { PreviewOrder } from '../threads/protocol';
import { giveWay } from '../threads/right_of_way';

/** A preview comes on top of the detectors' budget, and holds all of its results. */
const MEMORY = fittingBudget(memoryLimit(), 1);
const POINT_BYTES = 2048;
const BUDGET = {
  points: Math.min(100_000, Math.floor(MEMORY / POINT_BYTES)),
  raw: 300_000,
  aggregated: 50_000_000,
};
const MOST_INTERVALS = 12_000;
const MOST_ENTITIES = 2000;
const TIME_LIMIT_MS = 45 * SECOND;
const RETURNED = { series: 5, results: 24_000, otherAnomalies: 500 };

type Analysed = Pick<Preview, 'to' | 'categories' | 'warnings'> & { intervals: IntervalResult[] };

async function analyse(
  cluster: Cluster,
  config: DetectorConfig,
  context: RuleContext,
  range: TimeRange,
): Promise<Analysed> {
  const options = { shelf: new MemoryShelf(), start: range.start, maxEntities: MOST_ENTITIES, context };
  const engine = DetectorEngine.create(config, { ...options, memoryBudget: MEMORY / 4 });
  const deadline = Date.now() + TIME_LIMIT_MS;
  const [intervals, warnings] = [[] as IntervalResult[], new Set<string>()];
  try {
    for await (const page of new RowReader(cluster, config).read(range)) {
      for (const warning of page.warnings) warnings.add(warning);
      engine.add(page.rows);
      for await (const piece of engine.advance(page.completeUntil)) {
        intervals.push(...piece);
        await giveWay(true);
      }
      if (Date.now() > deadline) break;
    }
    rescale(intervals, engine.takeRescales());
    const { entities_left_out: leftOut, unscored } = engine.stats();
    if (unscored) warnings.add(`${unscored.problem} ${unscored.remedy}`);
    if (leftOut > 0) warnings.add(`${leftOut} entities had no model, and were not scored.`);
    return {
      intervals,
      to: engine.cursor ?? range.start,
      categories: engine.takeCategories(),
      warnings: [...warnings],
    };
  } finally {
    engine.release();
  }
}

/** A field whose values can be left out without changing the results of the others. */
function fieldToSample({ analyses, source }: DetectorConfig): string | undefined {
  const apart = ({ partition, by, over, features }: Analysis): Array<string | undefined> =>
    over || features[0]?.function === 'rare' ? partition : [...partition, by];
  const isPlain = (field: string): boolean =>
    field !== CATEGORY_FIELD && !source.aggregations && !Object.hasOwn(source.script_fields ?? {}, field);
  return apart(analyses[0]).find(
    (field) => field && isPlain(field) && analyses.every((each) => apart(each).includes(field)),
  );
}

/** Narrows a preview until it fits the budget: to the busiest entities first, and then to its latest part. */
async function sample(
  cluster: Cluster,
  whole: DetectorConfig,
  range: TimeRange,
): Promise<{ config: DetectorConfig; intervals: number; notes: string[] }> {
  const wanted = Math.min((range.end - range.start) / whole.interval_ms, MOST_INTERVALS);
  const field = fieldToSample(whole);
  let [config, notes] = [whole, [] as string[]];
  let affordable = await affordableIntervals(cluster, config, range, BUDGET);
  if (affordable < wanted && field) {
    const size = Math.max(RETURNED.series, Math.floor(BUDGET.points / wanted / whole.analyses.length));
    const values = (await fieldValues(cluster, whole.source, field, { range, size: size + 1 })).map(
      ({ value }) => value,
    );
    if (values.length > size) {
      const busiest = await anyValueFilter(cluster, whole.source, field, values.slice(0, size));
      const filter = [whole.source.query ?? { match_all: {} }, busiest];
      config = { ...whole, source: { ...whole.source, query: { bool: { filter } } } };
      notes = [`Only the ${size} values of ${field} with the most documents were analysed.`];
      affordable = await affordableIntervals(cluster, config, range, BUDGET);
    }
  }
  return { config, notes, intervals: Math.min(wanted, Math.max(affordable, 2 * warmUpIntervals(config))) };
}

/** Every result of the series with the worst anomalies, and the worst anomalies of the others. */
function choose(intervals: IntervalResult[], wanted: number): Pick<Preview, 'results' | 'series_count'> {
  const results = intervals.flatMap(({ series }) => series);
  const scoreOf = ({ record }: SeriesResult): number => record?.score ?? -1;
  const worst = new Map<string, number>();
  for (const result of results)
    worst.set(result.series_id, Math.max(worst.get(result.series_id) ?? -1, scoreOf(result)));
  const count = Math.min(wanted, Math.max(1, Math.floor(RETURNED.results / intervals.length)));
  const chosen = new Set(
    [...worst]
      .sort((a, b) => b[1] - a[1])
      .slice(0, count)
      .map(([id]) => id),
  );
  const others = results.filter((result) => result.record && !chosen.has(result.series_id));
  const kept = new Set(others.sort((a, b) => scoreOf(b) - scoreOf(a)).slice(0, RETURNED.otherAnomalies));
  return {
    results: results.filter((result) => chosen.has(result.series_id) || kept.has(result)),
    series_count: worst.size,
  };
}

export async function preview(
  cluster: Cluster,
  { config: whole, context, request }: PreviewOrder<PreviewRequest>,
): Promise<Preview> {
  const { from, to, series = RETURNED.series } = request;
  const range = await clippedToData(cluster, whole, { start: from, end: to });
  if (!range) {
    const warnings = ['There is no data in the period; choose another, or widen the filter.'];
    return { from, to, results: [], buckets: [], categories: [], series_count: 0, warnings };
  }
  const { config, intervals: count, notes } = await sample(cluster, whole, range);
  const start = range.end - count * config.interval_ms;
  const leadIn = Math.max(range.leadIn, start - warmUpIntervals(config) * config.interval_ms);
  const { intervals: all, ...analysed } = await analyse(cluster, config, context, {
    start: leadIn,
    end: range.end,
  });
  const intervals = all.filter(({ bucket }) => bucket.data_start_time >= start);
  if (start > range.start)
    notes.push(`Only the last ${describeDuration(range.end - start)} of the period were analysed.`);
  if (analysed.to < range.end)
    notes.push(`Time ran out ${describeDuration(range.end - analysed.to)} before the end of the period.`);
  return {
    ...analysed,
    ...choose(intervals, series),
    from: start,
    buckets: intervals.map(({ bucket }) => bucket),
    sampled: notes.join(' ') || undefined,
  };
}

export async function scoreWindow(
  cluster: Cluster,
  { config, context, request }: PreviewOrder<number>,
): Promise<SeriesResult[]> {
  const { interval_ms: interval } = config;
  const end = intervalStart(request, interval);
  const affordable = await affordableIntervals(
    cluster,
    config,
    { start: end - MOST_INTERVALS * interval, end },
    BUDGET,
  );
  const earliest =
    end - Math.max(Math.min(affordable, MOST_INTERVALS), warmUpIntervals(config) + 1) * interval;
  const start = intervalStart(
    Math.min((await nextDocumentTime(cluster, config.source, earliest)) ?? end, end - interval),
    interval,
  );
  const last = (await analyse(cluster, config, context, { start, end })).intervals.at(-1);
  return last?.bucket.data_end_time === end ? last.series : [];
}
