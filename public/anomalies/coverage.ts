import type { Coverage } from '../../common/app/replies';
import { formatShare } from '../../common/cause_wording';
import { formatCount } from '../../common/wording';
import { formatPeriod, formatSpan } from '../app/format';
import type { Span } from '../app/time_range';

/** Counts of intervals are estimates, and a span seldom begins with one. */
const WHOLE = 0.97;

export const overlaps = (a: Span, b: Span): boolean => a.from < b.to && b.from < a.to;

function whyNot({ status, read, learning }: Coverage, span: Span): string {
  if (status.troubled && status.reason) return status.reason;
  if (status.state === 'analysing') return 'The analysis is under way.';
  if (status.state === 'initializing') return 'Still learning what is normal.';
  if (read && !overlaps(read, span)) return `Results cover ${formatPeriod(read)}.`;
  if (learning > 0) return 'No data, or too few intervals to learn from. A shorter interval gives more.';
  return `${status.reason ?? 'No results in this time range'}.`;
}

/** What of the span the detector has not scored, in sentences. Empty if it has scored all. */
export function gapOf(coverage: Coverage, span: Span): string {
  const { status, scored, share, learning } = coverage;
  if (!scored) return whyNot(coverage, span);
  const ended = !status.started && scored.to < span.to;
  return [
    (share < WHOLE || ended) &&
      `Scored ${formatSpan(scored.from, scored.to)}${share < WHOLE ? `, which is ${formatShare(share)} of the intervals` : ''}.`,
    learning > 0 && `${formatCount(learning, 'series is', 'series are')} not scored yet.`,
    status.troubled && status.reason,
  ]
    .filter(Boolean)
    .join(' ');
}
