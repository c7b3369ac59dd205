/** When an anomaly's causes are searched for, and how long its incident and its alert wait for them. */
import { kindOf } from '../../../common/anomaly';
import { MINUTE, SECOND } from '../../../common/duration';
import { changed, type StoredAnomaly } from '../../store/anomalies';

export const CAUSES_WAIT_MS = 10 * SECOND;
/** After the first and the second search in a row that could compare nothing. */
export const RETRIES_MS = [30 * SECOND, 10 * MINUTE];

/** At first, once it has doubled in length or changed its kind, and when it has closed. */
export function needsSearch({ searched, start, end, open, peaks }: StoredAnomaly): boolean {
  if (!searched || searched.kind !== kindOf(peaks[0].record) || end < searched.end) return true;
  return end > searched.end && (!open || end - start >= 2 * (searched.end - start));
}

/** Only its opening and its closing wait for the search. */
export function withSearchIfDue(
  anomaly: StoredAnomaly,
  before: StoredAnomaly | undefined,
  now: number,
): StoredAnomaly {
  if (!needsSearch(anomaly)) return anomaly;
  const due = { ...anomaly, search_at: anomaly.searched?.failures ? (anomaly.search_at ?? now) : now };
  const waits = !before || (before.open && !anomaly.open && !anomaly.change?.news.length);
  return waits ? changed(due, { wait_until: anomaly.change?.wait_until || now + CAUSES_WAIT_MS }) : due;
}
