import { deserialize, serialize } from 'node:v8';
import type { DetectorConfig } from '../../common/detector';
import type { IntervalResult, SeriesResult } from '../../common/result';
import type { Row } from '../../common/row';
import { rescale } from '../../common/score';
import { settingsSchema } from '../../common/settings';
import type { EngineStats } from '../../server/engine/contract';
import { DetectorEngine } from '../../server/engine/detector_engine';
import { MemoryShelf } from '../../server/engine/state/memory_shelf';
import { plansOf } from '../../server/engine/plan';
import { featuresOf } from '../../server/source/needs';
import { Spool } from '../../server/source/files/spool';

/** Rows, or fewer where each is many numbers to score. */
const AT_ONCE = { rows: 10_000, numbers: 20_000 };

export interface Scoring {
  /** In time order, with final scores. May be read more than once. */
  results: Iterable<SeriesResult>;
  intervals: number;
  /** How many of them pass before a series is scored; absent if only other kinds of model run. */
  unscoredIntervals?: number;
  /** Results with a grade above 0, and results with a record. */
  alarms: number;
  records: number;
  stats: EngineStats;
  /** How many models got past their warm-up, and how many did not. */
  scoredSeries: number;
  unscoredSeries: number;
  /** The template of each category of message, by its id. */
  templates: Map<string, string>;
}

const isScored = ({ feature_data: features }: SeriesResult): boolean =>
  features.some(({ expected }) => expected !== undefined);

/** Runs the engine over rows in time order. Results wait until the end, since a later anomaly may rescale them. */
export async function scoreRows(
  config: DetectorConfig,
  rows: Iterable<Row>,
  keeps: (result: SeriesResult) => boolean,
  onRows?: (rows: number) => void,
): Promise<Scoring> {
  const { memory_budget: memoryBudget, max_entities: maxEntities } = settingsSchema.parse({});
  const engine = DetectorEngine.create(config, { shelf: new MemoryShelf(), memoryBudget, maxEntities });
  const kept = new Spool();
  const counts = { intervals: 0, alarms: 0, records: 0 };
  let batch: Row[] = [];
  let unscoredIntervals: number | undefined;

  async function advance(until: number): Promise<void> {
    engine.add(batch);
    batch = [];
    for await (const piece of engine.advance(until)) {
      if (unscoredIntervals === undefined) {
        const first = piece.findIndex(({ series }) => series.some(isScored));
        if (first >= 0) unscoredIntervals = counts.intervals + first;
      }
      counts.intervals += piece.length;
      for (const { anomaly_grade, record } of piece.flatMap(({ series }) => series)) {
        counts.alarms += Number(anomaly_grade > 0);
        counts.records += Number(record !== undefined);
      }
      const wanted = piece
        .map(({ bucket, series }) => ({ bucket, series: series.filter(keeps), influencers: [] }))
        .filter(({ series }) => series.length > 0);
      if (wanted.length > 0) kept.add(serialize(wanted));
    }
  }

  try {
    const size = Math.min(AT_ONCE.rows, AT_ONCE.numbers / featuresOf(config).length);
    let done = 0;
    for (const row of rows) {
      done++;
      if (batch.push(row) < size) continue;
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
            for (const interval of piece) yield* interval.series;
          }
        },
      },
      ...counts,
      unscoredIntervals: plansOf(config).some(({ kind }) => kind === 'temporal')
        ? unscoredIntervals
        : undefined,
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
