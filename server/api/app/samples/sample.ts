/** Invented data with a daily rhythm and planted incidents, as a function of the time at which it is added. */
import type { SampleCard } from '../../../../common/app/samples';
import type { DetectorInput } from '../../../../common/detector';
import { DAY, HOUR, intervalStart } from '../../../../common/duration';
import { hashString, Random } from '../../../engine/random';

const PAST_MS = 10 * DAY;
export const FUTURE_MS = 7 * DAY;
const SKETCH_MS = 56 * HOUR;

export type SampleDocument = Record<string, string | number>;

/** `at` is in hours from the moment that the sample is added. */
export interface Planted {
  what: string;
  at: number;
  hours: number;
}

export interface Moment {
  /** The start of the interval, and how many days after the sample was added that is. */
  time: number;
  days: number;
  /** The daily rhythm: 1 on average, lowest at 03:00 UTC. */
  load: number;
  /** The incident under way, if any. */
  incident?: string;
  random: Random;
  /** `mean` with a relative spread, rounded to `digits`. */
  around(mean: number, spread: number, digits?: number): number;
}

export interface SampleData {
  id: string;
  /** The length of the intervals that `documents` fills. */
  step_ms: number;
  fields: Record<string, string>;
  incidents: Planted[];
  /** One interval's documents, without their times. */
  documents(moment: Moment): SampleDocument[];
  /** They are readings taken at the start of the interval, and not events spread over it. */
  together?: boolean;
}

export interface Sample extends Omit<SampleData, 'step_ms'>, Pick<SampleCard, 'title' | 'kind' | 'story'> {
  detector: Omit<DetectorInput, 'name' | 'source'> & { interval_ms: number };
  /** What its card draws of one interval. */
  outline(documents: SampleDocument[]): number;
}

export type AnySample = Sample | SampleData;

const stepOf = (sample: AnySample): number =>
  'detector' in sample ? sample.detector.interval_ms : sample.step_ms;

export function repeat<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: Math.max(0, count) }, (_, index) => make(index));
}

export function highest(field: string): Sample['outline'] {
  return (documents) => Math.max(0, ...documents.map((document) => Number(document[field])));
}

/** In whole intervals; `end` is exclusive. */
export function plantedSpan(sample: AnySample, { at, hours }: Planted, addedAt: number): [number, number] {
  const interval = stepOf(sample);
  const start = intervalStart(addedAt + at * HOUR, interval);
  return [start, start + Math.max(1, Math.round((hours * HOUR) / interval)) * interval];
}

interface Interval {
  start: number;
  documents: SampleDocument[];
}

export function* intervalsOf(sample: AnySample, addedAt: number): Generator<Interval> {
  const interval = stepOf(sample);
  const random = new Random(hashString(sample.id, 0));
  const around: Moment['around'] = (mean, spread, digits = 0) =>
    Number(Math.max(0, mean * (1 + spread * random.normal())).toFixed(digits));
  const spans = sample.incidents.map((planted) => plantedSpan(sample, planted, addedAt));
  for (
    let start = intervalStart(addedAt - PAST_MS, interval);
    start < addedAt + FUTURE_MS;
    start += interval
  ) {
    const load = 1 - 0.4 * Math.cos((2 * Math.PI * (start - 3 * HOUR)) / DAY);
    const incident = sample.incidents[spans.findIndex(([from, to]) => start >= from && start < to)]?.what;
    const made = sample.documents({
      time: start,
      days: (start - addedAt) / DAY,
      load,
      incident,
      random,
      around,
    });
    const documents = made.map((document) => ({
      timestamp: new Date(start + (sample.together ? 0 : random.below(interval))).toISOString(),
      ...document,
    }));
    yield { start, documents };
  }
}

export function sketchOf(sample: Sample): SampleCard['sketch'] {
  const addedAt = 14 * HOUR;
  const from = addedAt - SKETCH_MS;
  const shown: Interval[] = [];
  for (const interval of intervalsOf(sample, addedAt)) {
    if (interval.start >= addedAt) break;
    if (interval.start >= from) shown.push(interval);
  }
  const values = shown.map(({ documents }) => sample.outline(documents));
  const marks = sample.incidents.flatMap((planted) => {
    const [first, end] = plantedSpan(sample, planted, addedAt).map(
      (time) => (time - from) / sample.detector.interval_ms,
    );
    if (first < 1 || end > values.length) return [];
    const changes = values.slice(first, end).map((value) => Math.abs(value / values[first - 1] - 1));
    // An incident in another field does not show here.
    return Math.min(...changes) > 0.5 ? [first + changes.indexOf(Math.max(...changes))] : [];
  });
  return { values, marks };
}
