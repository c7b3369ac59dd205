import type { IntervalResult } from '../../../common/result';
import { giveWay } from '../threads/right_of_way';
import { countBucket } from './counts';
import type { Model } from './model';
import { withRescales } from './rescales';
import type { Work } from './work';

/** Closes intervals whose results are stored already. */
export async function learnUntil(model: Model, until: number): Promise<void> {
  const pieces = model.advance(until);
  while (!(await pieces.next()).done) await giveWay();
  model.engine.takeRescales();
}

export interface Scoring {
  /** Earlier intervals only teach the model. */
  writeFrom?: number;
  /** Anomalies of intervals that end by this time are not news. */
  tellAfter: number;
  background?: boolean;
  /** Sees each interval that is written. */
  each?(result: IntervalResult): void;
}

/** Closes the intervals that end by `until`, and hands their results to the sink. */
export async function scoreUntil(
  { model, sink, progress }: Work,
  until: number,
  scoring: Scoring,
): Promise<void> {
  const { writeFrom = -Infinity, tellAfter, background, each } = scoring;
  for await (const piece of model.advance(until)) {
    const results = piece.filter(({ bucket }) => bucket.data_start_time >= writeFrom);
    progress.origin ??= piece[0]?.bucket.data_start_time;
    progress.rescales = withRescales(progress.rescales, model.engine.takeRescales());
    for (const result of results) {
      each?.(result);
      countBucket(progress.counts, result.bucket);
    }
    sink.add(results, tellAfter);
    await sink.keepUp();
    await giveWay(background);
  }
}
