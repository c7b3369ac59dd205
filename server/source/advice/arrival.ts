/** Whether a source's data still comes, and how late. */
import { intervalStart, MINUTE } from '../../../common/duration';
import type { Period } from './period';
import { delayFor, hasEnded } from './suggest';

/** A larger margin on a long delay would only keep stored data waiting. */
const MOST_MARGIN_MS = 5 * MINUTE;

export interface Arrival {
  ended: boolean;
  delay_ms: number;
}

/** A silence that the data has had before, such as a weekend, is neither its end nor lateness. */
export function arrivalOf({ end, usual_pause_ms }: Period, intervalMs: number, now: number): Arrival {
  const lag = now - end;
  const isUsual = lag <= 1.25 * Math.max(usual_pause_ms, intervalMs);
  const ended = !isUsual && hasEnded(lag, intervalMs);
  const late = isUsual || ended ? Math.min(lag, MINUTE) : lag;
  return { ended, delay_ms: Math.min(delayFor(late), intervalStart(late, MINUTE) + MOST_MARGIN_MS) };
}
