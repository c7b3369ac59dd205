import type { DetectorConfig } from '../../../common/detector';
import {
  BUCKET_TIME,
  type AnomalyRecord,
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

interface Blamed {
  probabilities: number[];
  tests: number;
}

function* valuesIn({ turn: { plan }, subject, cells }: ModelStep, field: string): Iterable<string> {
  const [split, parted] = [plan.splits.indexOf(field), plan.parted.indexOf(field)];
  if (split >= 0 && split < plan.modelSplits) yield subject.values[split];
  else for (const cell of cells) yield* split >= 0 ? [cell.values[split]] : cell.parts[parted].keys();
}

/** The named values of one field. One that thousands of series share has as many chances of being named. */
function blamedValues(field: string, records: AnomalyRecord[], tasks: Task[]): Map<string, Blamed> {
  const blamed = new Map<string, Blamed>();
  for (const { influencers, probability } of records) {
    for (const value of influencers?.find((influence) => influence.field === field)?.values ?? []) {
      obtain(blamed, value, () => ({ probabilities: [], tests: 0 })).probabilities.push(probability);
    }
  }
  for (const task of tasks) {
    for (const value of new Set(valuesIn(task, field))) {
      const named = blamed.get(value);
      if (named) named.tests += task.judgement?.tests ?? 0;
    }
  }
  return blamed;
}

/** Scores an interval's records from 0 to 100, and sums them up by influencer and as a whole. */
export function intervalResult(
  config: DetectorConfig,
  { time, events, scheduled, tasks, series }: JudgedInterval,
  normalization: NormalizationState,
): IntervalResult {
  const span = { data_start_time: time, data_end_time: time + config.interval_ms };
  const records = series.flatMap(({ record }) => record ?? []);
  noteWorst(
    normalization,
    config,
    time,
    records.reduce((least, r) => Math.min(least, r.probability), 1),
  );
  for (const record of records) Object.assign(record, scored(record.probability, normalization));

  const tests = tasks.reduce((sum, { judgement }) => sum + (judgement?.tests ?? 0), 0);
  const together = (some: AnomalyRecord[]): ReturnType<typeof scored> =>
    scored(
      combinedProbability(
        some.map((record) => record.probability),
        tests,
      ),
      normalization,
    );
  const whole = together(records);
  const bucketInfluencers = records.length > 0 ? [{ field: BUCKET_TIME, ...whole }] : [];
  const influencers: InfluencerResult[] = [];
  for (const field of new Set(config.influencers)) {
    const influenced = records.filter((record) => record.influencers?.some((i) => i.field === field));
    if (influenced.length === 0) continue;
    bucketInfluencers.push({ field, ...together(influenced) });
    for (const [value, blamed] of blamedValues(field, influenced, tasks)) {
      const probability = combinedProbability(blamed.probabilities, blamed.tests);
      influencers.push({ ...span, field, value, ...scored(probability, normalization) });
    }
  }
  const bucket = {
    ...span,
    ...whole,
    event_count: events,
    bucket_influencers: bucketInfluencers,
    ...(scheduled.length > 0 && { scheduled_events: scheduled }),
  };
  return { bucket, series, influencers };
}
