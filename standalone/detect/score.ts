import { deserialize, serialize } from 'node:v8';
import type { DetectorConfig } from '../../common/detector';
import type { IntervalResult, SeriesResult } from '../../common/result';
import type { Row } from '../../common/row';
import { rescale } from '../../common/score';
import { settingsSchema } from '../../common/settings';
import type { Periods } from '../../common/time/periods';
import type { EngineOptions, EngineStats } from '../../server/engine/contract';
import { DetectorEngine } from '../../server/engine/detector_engine';
import { MemoryShelf } from '../../server/engine/state/memory_shelf';
import { plansOf } from '../../server/engine/plan';
import { featuresOf } from '../../server/source/needs';
import { Spool } from '../../server/source/files/spool';
import { onCalendar } from './timing';

/** Rows, or fewer where each is many numbers to score. What few intervals allocate is collected young, for free. */
const AT_ONCE = { rows: 10_000, numbers: 20_000, intervals: 100 };

export interface Scoring {
  /** In time order, with final scores. May be read more than once. */
  results: Iterable<SeriesResult>;
  intervals: number;
  /** Those that pass before any series is scored. Absent if only other kinds of model run. */
  learning?: { intervals: number; until: number };
  /** Results with a grade above 0, and results with a record. */
  alarms: number;
  records: number;
  stats: EngineStats;
  /** How many models got past their warm-up, and how many did not. */
  scoredSeries: number;
  unscoredSeries: number;
  /** The end of the last unusual interval of the anomaly that a result belongs to. */
  endOf(result: SeriesResult): number;
  /** The template of each category of message, by its id. */
  templates: Map<string, string>;
}

interface ScoringOptions extends Pick<EngineOptions, 'parameters'> {
  onRows?(rows: number): void;
  periods?: Periods;
  /** The time of the last of some events. Their interval may have been cut short, so its count is no drop. */
  cutAt?: number;
}

function excuseShortfall(config: DetectorConfig, result: SeriesResult): void {
  const { record } = result;
  const feature = featuresOf(config).find(({ id }) => id === record?.feature_id);
  if (!record || feature?.function !== 'count' || record.actual[0] >= record.typical[0]) return;
  delete result.record;
  Object.assign(result, { anomaly_score: 0, anomaly_grade: 0 });
}

const isScored = ({ feature_data: features }: SeriesResult): boolean =>
  features.some(({ expected }) => expected !== undefined);

const anomalyKey = ({ series_id: id, record }: SeriesResult): string => `${id} ${record?.incident_start}`;

/** Runs the engine over rows in time order. Results wait until the end, since a later anomaly may rescale them. */
export async function scoreRows(
  config: DetectorConfig,
  rows: Iterable<Row>,
  keeps: (result: SeriesResult) => boolean,
  { onRows, periods, cutAt, parameters }: ScoringOptions = {},
): Promise<Scoring> {
  const { memory_budget: memoryBudget, max_entities: maxEntities } = settingsSchema.parse({});
  // Periods are by the zone's clocks already.
  const own = periods ? { ...config, model: { ...config.model, time_zone: 'UTC' } } : config;
  const engine = DetectorEngine.create(own, {
    shelf: new MemoryShelf(),
    memoryBudget,
    maxEntities,
    parameters,
  });
  const kept = new Spool();
  const counts = { intervals: 0, alarms: 0, records: 0 };
  const last = cutAt === undefined ? Infinity : (periods?.toInterval(cutAt) ?? cutAt);
  const ends = new Map<string, number>();
  let batch: Row[] = [];
  let learning: Scoring['learning'];

  function count(result: SeriesResult): void {
    if (result.data_end_time > last) excuseShortfall(config, result);
    if (!result.record) return;
    counts.alarms += Number(result.anomaly_grade > 0);
    counts.records++;
    const placed = onCalendar(result, periods);
    ends.set(anomalyKey(placed), placed.data_end_time);
  }

  async function advance(until: number): Promise<void> {
    engine.add(batch);
    batch = [];
    for await (const piece of engine.advance(until)) {
      const first = learning ? -1 : piece.findIndex(({ series }) => series.some(isScored));
      if (first >= 0) {
        learning = {
          intervals: counts.intervals + first,
          until: onCalendar(piece[first].series[0], periods).data_start_time,
        };
      }
      counts.intervals += piece.length;
      const wanted: IntervalResult[] = [];
      for (const { bucket, series } of piece) {
        series.forEach(count);
        if (series.some(keeps)) wanted.push({ bucket, series: series.filter(keeps), influencers: [] });
      }
      if (wanted.length > 0) kept.add(serialize(wanted));
    }
  }

  try {
    const size = Math.min(AT_ONCE.rows, AT_ONCE.numbers / featuresOf(config).length);
    let done = 0;
    for (const row of rows) {
      if (periods) row.time = periods.toInterval(row.time);
      done++;
      if (batch.push(row) < size && row.time - batch[0].time < AT_ONCE.intervals * config.interval_ms)
        continue;
      await advance(row.time);
      onRows?.(done);
    }
    await advance(Infinity);
    const rescales = engine.takeRescales();
    // An entity whose rows have no value for an analysis is no series of it.
    const series = engine.profiles({ size: Infinity }).series.filter(({ updates }) => updates > 0);
    const warmUps = new Map(plansOf(config).map(({ index, warmUp }) => [index, warmUp]));
    const scoredSeries = series.filter(
      (each) => each.updates > (warmUps.get(each.analysis_index) ?? 0),
    ).length;
    return {
      results: {
        *[Symbol.iterator]() {
          for (const bytes of kept) {
            const piece: IntervalResult[] = deserialize(bytes);
            rescale(piece, rescales);
            for (const { series } of piece) for (const result of series) yield onCalendar(result, periods);
          }
        },
      },
      ...counts,
      endOf: (result) => ends.get(anomalyKey(result)) ?? result.data_end_time,
      learning: plansOf(config).some(({ kind }) => kind === 'temporal') ? learning : undefined,
      stats: engine.stats(),
      scoredSeries,
      unscoredSeries: series.length - scoredSeries,
      templates: new Map(
        engine.takeCategories().map(({ category_id, template }) => [String(category_id), template]),
      ),
    };
  } finally {
    engine.release();
  }
}
