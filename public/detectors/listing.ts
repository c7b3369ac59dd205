import type { Replies } from '../../common/app/replies';
import { DAY, MINUTE, SECOND } from '../../common/duration';
import type { Reply } from '../app/api';
import { useNow, type Span } from '../app/time_range';
import { useView } from '../app/views';

export const LISTING_REFRESH_MS = 10 * SECOND;

/** The last 24 hours, to the end of this minute. */
export function useLastDay(): Span {
  const to = Math.ceil(useNow(MINUTE)[0] / MINUTE) * MINUTE;
  return { from: to - DAY, to };
}

/** Every detector, with its anomalies of the last 24 hours. */
export function useListing(): Reply<Replies['listing']> {
  return useView('listing', useLastDay(), LISTING_REFRESH_MS);
}
