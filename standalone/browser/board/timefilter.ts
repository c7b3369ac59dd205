import dateMath from '@opensearch/datemath';
import { BehaviorSubject, interval, NEVER } from 'rxjs';
import { share, switchMap } from 'rxjs/operators';
import type { Timefilter, TimeRange } from '../../../public/host';

const SHORTEST_REFRESH_MS = 1000;

export const timeRange$ = new BehaviorSubject<TimeRange>({ from: 'now-7d', to: 'now' });
export const refreshConfig$ = new BehaviorSubject({ pause: true, value: 30_000 });

const autoRefresh$ = refreshConfig$.pipe(
  switchMap(({ pause, value }) => (pause || !value ? NEVER : interval(Math.max(value, SHORTEST_REFRESH_MS)))),
  share(),
);

export const timefilter: Timefilter = {
  getAutoRefreshFetch$: () => autoRefresh$,
  calculateBounds: ({ from, to }) => ({
    min: dateMath.parse(from),
    max: dateMath.parse(to, { roundUp: true }),
  }),
  setTime: (range) => timeRange$.next(range),
};

/** Applies the parameters `from`, `to` and `refresh` (seconds) of an address. */
export function readTimeParameters(parameters: URLSearchParams): void {
  const { from, to } = timeRange$.value;
  timeRange$.next({ from: parameters.get('from') ?? from, to: parameters.get('to') ?? to });
  const seconds = Number(parameters.get('refresh'));
  if (seconds > 0) refreshConfig$.next({ pause: false, value: seconds * 1000 });
}

export function timeParameters(): Record<string, string> {
  const { pause, value } = refreshConfig$.value;
  return { ...timeRange$.value, ...(!pause && { refresh: String(value / 1000) }) };
}
