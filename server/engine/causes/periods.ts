import type { TimeRange } from '../../../common/advice';
import type { Period } from '../../../common/breakdown';
import { DAY } from '../../../common/duration';
import { localTime } from '../../../common/time/local_time';

const RECENT = 8;
/** With little history, periods are cut shorter than the incident so that there are this many. */
const FEWEST = 4;
const DAYS_BACK = [1, 2, 3, 7];
/** How many periods further back are tried in place of those that earlier incidents take. */
const MOST_SKIPPED = 100;

export interface History {
  intervalMs: number;
  timeZone: string;
  /** The time of the first document. */
  earliest: number;
  /** Earlier incidents. */
  avoid?: TimeRange[];
}

/** The incident, and the times to compare it with. None overlap, and none is later than the incident. */
export function periodsOf(
  incident: TimeRange,
  { intervalMs, timeZone, earliest, avoid = [] }: History,
): Period[] {
  const periods: Period[] = [{ start: incident.start, end: incident.end, kind: 'incident' }];
  const length = incident.end - incident.start;
  const clash = (start: number, end: number): TimeRange | undefined =>
    [...avoid, ...periods].find((other) => other.start < end && start < other.end);
  // The interval of the first document may be only partly there, which the choice of normal periods then finds.
  const first = Math.floor(earliest / intervalMs) * intervalMs;

  const fitting = Math.floor((incident.start - first) / FEWEST / intervalMs) * intervalMs;
  const step = Math.min(length, Math.max(fitting, intervalMs));
  let end = incident.start;
  for (let tries = 0; periods.length <= RECENT && tries < MOST_SKIPPED && end - step >= first; tries++) {
    const taken = clash(end - step, end);
    if (!taken) periods.push({ start: end - step, end, kind: 'recent' });
    end = taken?.start ?? end - step;
  }

  for (const days of DAYS_BACK) {
    const plain = incident.start - days * DAY;
    // The same time on the wall clock, where it has been put forward or back since.
    const start = plain + (localTime(incident.start, timeZone) - days * DAY - localTime(plain, timeZone));
    if (start >= first && !clash(start, start + length))
      periods.push({ start, end: start + length, kind: 'seasonal' });
  }
  return periods;
}
