import type { StoredRun } from '../../store/stored_run';

/**
 * Until a run has made or restored its models, it may want any amount. Taken at its word, each of the runs that
 * start together would be given the whole budget.
 */
export function expectedBytes({ run, wantedBytes }: { run: StoredRun; wantedBytes: number }): number {
  const hasShown = run.model?.model_count ? wantedBytes > 0 : run.timing.last_round !== undefined;
  return run.entities && run.feed && !run.error && !hasShown ? Infinity : wantedBytes;
}

/**
 * The most that one run may hold, given what the others want: its max-min fair share of the budget. Runs
 * that want less than an equal part keep what they want, and the rest is divided equally.
 */
export function memoryShare(budget: number, othersWant: number[]): number {
  let [left, sharers] = [budget, othersWant.length + 1];
  for (const wanted of [...othersWant].sort((a, b) => a - b)) {
    if (wanted >= left / sharers) break;
    left -= wanted;
    sharers--;
  }
  return Math.floor(left / sharers);
}
