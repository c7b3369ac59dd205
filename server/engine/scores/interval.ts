import type { DetectorConfig } from '../../../common/detector';
import {
  BUCKET_TIME,
  type AnomalyRecord,
  type BucketResult,
  type InfluencerResult,
  type IntervalResult,
  type SeriesResult,
} from '../../../common/result';
import { obtain } from '../entity';
import type { Judgement, ModelStep } from '../models/model';
import { combinedProbability } from './multiplicity';
import { noteWorst, scored, type NormalizationState } from './normalize';

/** A step, and what came of it once its model has run. */
export interface Task extends ModelStep {
  judgement?: Judgement;
}

export interface JudgedInterval {
  time: number;
  events: number;
  scheduled: string[];
  tasks: Task[];
  series: SeriesResult[];
}

/** The chances of a false alarm in an interval: in all, and for each value of a field, or `only` for some. */
export interface Chances {
  tests: number;
  testsOf(field: string, only?: { has(value: string): boolean }): Map<string, number>;
}

function* valuesIn({ turn: { plan }, subject, cells }: ModelStep, field: string): Iterable<string> {
  const [split, parted] = [plan.splits.indexOf(field), plan.parted.indexOf(field)];
  if (split >= 0 && split < plan.modelSplits) yield subject.values[split];
  else for (const cell of cells) yield* split >= 0 ? [cell.values[split]] : cell.parts[parted].keys();
}

export function chancesIn(tasks: Task[]): Chances {
  return {
    tests: tasks.reduce((sum, { judgement }) => sum + (judgement?.tests ?? 0), 0),
    testsOf(field, only) {
      const counts = new Map<string, number>();
      for (const task of tasks) {
        const tests = task.judgement?.tests;
        for (const value of tests ? new Set(valuesIn(task, field)) : [])
          if (only?.has(value) !== false) counts.set(value, (counts.get(value) ?? 0) + (tests ?? 0));
      }
      return counts;
    },
  };
}

/** The probabilities of the records that name each value of one field. */
function blamedValues(field: string, records: AnomalyRecord[]): Map<string, number[]> {
  const blamed = new Map<string, number[]>();
  for (const { influencers, probability } of records) {
    for (const value of influencers?.find((influence) => influence.field === field)?.values ?? [])
      obtain(blamed, value, () => []).push(probability);
  }
  return blamed;
}

/** They matter only where something is unusual. */
const NO_CHANCES = chancesIn([]);

export function intervalResult(
  config: DetectorConfig,
  interval: JudgedInterval,
  normalization: NormalizationState,
): IntervalResult {
  const isQuiet = !interval.series.some(({ record }) => record);
  return scoredInterval(config, interval, isQuiet ? NO_CHANCES : chancesIn(interval.tasks), normalization);
}

/** Scores an interval's records from 0 to 100, and sums them up by influencer and as a whole. */
export function scoredInterval(
  config: DetectorConfig,
  { time, events, scheduled, series }: Omit<JudgedInterval, 'tasks'>,
  { tests, testsOf }: Chances,
  normalization: NormalizationState,
): IntervalResult {
  const end = time + config.interval_ms;
  const records: AnomalyRecord[] = [];
  for (const { record } of series) if (record) records.push(record);
  noteWorst(
    normalization,
    config,
    time,
    records.reduce((least, r) => Math.min(least, r.probability), 1),
  );
  // Spreading objects into this one would take as long as scoring a series does.
  const bucket: BucketResult = {
    data_start_time: time,
    data_end_time: end,
    probability: 1,
    score: 0,
    initial_score: 0,
    event_count: events,
    bucket_influencers: [],
  };
  if (scheduled.length > 0) bucket.scheduled_events = scheduled;
  const influencers: InfluencerResult[] = [];
  if (records.length === 0) return { bucket, series, influencers };
  for (const record of records) Object.assign(record, scored(record.probability, normalization));

  const span = { data_start_time: time, data_end_time: end };
  const together = (some: AnomalyRecord[]): ReturnType<typeof scored> =>
    scored(
      combinedProbability(
        some.map((record) => record.probability),
        tests,
      ),
      normalization,
    );
  const whole = together(records);
  Object.assign(bucket, whole).bucket_influencers.push({ field: BUCKET_TIME, ...whole });
  for (const field of new Set(config.influencers)) {
    const influenced = records.filter((record) => record.influencers?.some((i) => i.field === field));
    if (influenced.length === 0) continue;
    bucket.bucket_influencers.push({ field, ...together(influenced) });
    const blamed = blamedValues(field, influenced);
    // A value that thousands of series share has as many chances of being named.
    const chances = testsOf(field, blamed);
    for (const [value, probabilities] of blamed) {
      const probability = combinedProbability(probabilities, chances.get(value) ?? 0);
      influencers.push({ ...span, field, value, ...scored(probability, normalization) });
    }
  }
  return { bucket, series, influencers };
}
