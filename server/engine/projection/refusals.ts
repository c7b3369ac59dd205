/** Why there is no forecast, and what to change. */
import { describeDuration } from '../../../common/duration';
import { PROJECTION_LIMITS } from '../../../common/projection/projection';
import { formatCount } from '../../../common/wording';

export function tooFew(values: number): string {
  return `There are too few values to forecast from: ${formatCount(values, 'interval has', 'intervals have')} one, and ${PROJECTION_LIMITS.leastValues} are needed. Wait for more data, or choose a shorter interval.`;
}

export function tooFar(spanMs: number, horizon: number): string {
  return `${describeDuration(spanMs)} of data say too little about so far ahead. Choose a horizon of at most ${formatCount(horizon, 'interval')}, or wait for more data.`;
}

export function stopped(gapMs: number): string {
  return `The series has had no value for ${describeDuration(gapMs)}, which is too long to forecast from. Check that its data still arrives.`;
}

export const TOO_SPARSE =
  'The series has too many gaps to measure how far off a forecast would be. Choose a longer interval, or wait for more data.';
