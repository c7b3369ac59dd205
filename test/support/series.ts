import { Random } from '../../server/engine/random';
import { SeriesModel } from '../../server/engine/models/temporal/series_model';
import type {
  Permission,
  SeriesFeature,
  SeriesSettings,
  Verdict,
} from '../../server/engine/models/temporal/verdict';
import { range, START, STEP } from './engine';

export const LEARN: Permission = { learn: true, report: true };

export type Setup = Partial<SeriesSettings & SeriesFeature> & { start?: number };

/** The defaults of a detector. */
export function settingsOf(
  count: number,
  { kind = 'level', direction = 'both', ...rest }: Setup = {},
): SeriesSettings {
  return {
    intervalMs: STEP,
    shingleSize: 8,
    warmUp: 128,
    recency: 2560,
    sensitivity: 'normal',
    timeZone: 'UTC',
    seed: 1,
    features: range(count).map(() => ({ kind, direction })),
    ...rest,
  };
}

/** The verdict on each of `length` intervals. */
export function judge(
  length: number,
  valueAt: (interval: number, random: Random, time: number) => number | number[],
  setup: Setup = {},
  outcomeOf = (_interval: number, _verdict: Verdict): Permission => LEARN,
): Verdict[] {
  const random = new Random(setup.seed ?? 1);
  const timeOf = (i: number): number => (setup.start ?? START) + i * (setup.intervalMs ?? STEP);
  const points = range(length).map((i) => [valueAt(i, random, timeOf(i))].flat());
  const model = new SeriesModel(settingsOf(points[0].length, setup));
  return points.map((values, i) => {
    const verdict = model.assess(timeOf(i), values);
    model.commit(timeOf(i), values, verdict, outcomeOf(i, verdict));
    return verdict;
  });
}

export function alarmsOf(verdicts: Verdict[], from = 0): number[] {
  return verdicts.flatMap(({ grade }, i) => (grade > 0 && i >= from ? i : []));
}

export function within(interval: number, first: number, length: number): boolean {
  return interval >= first && interval < first + length;
}
