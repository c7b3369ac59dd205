import { greatest, max, min } from 'd3-array';
import type { ListedDetector } from '../../common/app/replies';
import { DAY } from '../../common/duration';
import { LAST_WEEK, rangeText, type RangeText, type Span } from '../app/time_range';

/** What real time and the newest analysis have read. */
export function periodsOf({ read, analysis }: ListedDetector): Span[] {
  return [read, analysis?.read].filter((period) => period !== undefined);
}

/** The last week, or the latest period with results where all of them are older, as a file's are. */
export function latestRange(detectors: ListedDetector[]): RangeText {
  const latest = greatest(detectors.flatMap(periodsOf), ({ to }) => to);
  return latest && latest.to < Date.now() - 7 * DAY ? rangeText(latest) : LAST_WEEK;
}

/** All that the detectors' newest analyses cover. */
export function analysedSpan(detectors: ListedDetector[]): Span | undefined {
  const periods = detectors.flatMap(({ analysis }) => analysis?.read ?? []);
  const [from, to] = [min(periods, (each) => each.from), max(periods, (each) => each.to)];
  return from === undefined || to === undefined ? undefined : { from, to };
}
