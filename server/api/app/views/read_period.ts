import type { Period } from '../../../../common/app/replies';
import type { Run } from '../../../../common/run';

/** What a run has results of. An analysis learns from the time before its range, and writes none for that. */
export function readPeriod(run: Run | undefined): Period | undefined {
  if (run?.origin === undefined || run.cursor === undefined) return undefined;
  const from = Math.max(run.origin, run.kind === 'historical' ? (run.feed?.from ?? -Infinity) : -Infinity);
  return from < run.cursor ? { from, to: run.cursor } : undefined;
}
