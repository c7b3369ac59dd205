import dateMath from '@opensearch/datemath';
import moment from 'moment-timezone';
import { useCallback, useEffect, useMemo, useState } from 'react';
import { DAY, SECOND } from '../../common/duration';
import { useUrlState, type UrlChange } from './url_state';

/** Epoch milliseconds; `to` is exclusive. */
export interface Span {
  from: number;
  to: number;
}

/** Date math, ISO 8601 or epoch milliseconds. */
export interface RangeText {
  from: string;
  to: string;
}

export const LIVE_REFRESH_MS = 30 * SECOND;
export const LAST_DAY: RangeText = { from: 'now-24h', to: 'now' };
export const LAST_WEEK: RangeText = { from: 'now-7d', to: 'now' };

/** NaN for text that is no time. Moment would warn of that, and guess. */
function resolveTime(text: string, now: number, roundUp: boolean): number {
  if (/^\d{5,15}$/.test(text)) return Number(text);
  if (!text.startsWith('now') && !moment(text.split('||')[0], moment.ISO_8601).isValid()) return NaN;
  return dateMath.parse(text, { forceNow: new Date(now), roundUp })?.valueOf() ?? NaN;
}

export function resolveRange({ from, to }: RangeText, now: number): Span | undefined {
  const [start, end] = [resolveTime(from, now, false), resolveTime(to, now, true)];
  return start < end ? { from: start, to: end } : undefined;
}

export function rangeText({ from, to }: Span): RangeText & UrlChange {
  return { from: new Date(from).toISOString(), to: new Date(to).toISOString() };
}

/** The time, read again every `periodMs` while the page is visible, and on demand. */
export function useNow(periodMs: number): [number, () => void] {
  const [now, setNow] = useState(Date.now);
  const tick = useCallback(() => setNow(Date.now()), []);
  useEffect(() => {
    const timer = setInterval(() => document.hidden || tick(), periodMs);
    return () => clearInterval(timer);
  }, [periodMs, tick]);
  return [now, tick];
}

export interface TimeRange {
  text: RangeText;
  span: Span;
  set(text: RangeText): void;
  zoom(span: Span): void;
  /** Moves a range that ends at "now" up to the present. */
  advance(): void;
}

/** The page's time range, from the URL's `from` and `to`. Changing it drops the selected cell. */
export function useTimeRange(initial: RangeText): TimeRange {
  const { params, update } = useUrlState();
  const asked = { from: params.get('from') ?? initial.from, to: params.get('to') ?? initial.to };
  const rough = resolveRange(asked, Date.now());
  const { from, to } = rough ? asked : initial;
  // A long range gains less than a pixel in 30 s, so it is asked for less often.
  const thousandth = rough ? Math.round((rough.to - rough.from) / DAY) * (DAY / 1000) : 0;
  const [now, advance] = useNow(Math.min(DAY, Math.max(LIVE_REFRESH_MS, thousandth)));
  return useMemo(() => {
    const set = (next: RangeText): void => {
      advance();
      update({ ...next, cell: undefined });
    };
    const span = resolveRange({ from, to }, now) ?? { from: now - DAY, to: now };
    // The picker takes any other spelling of a fixed time for a relative one.
    const fixed = rangeText(span);
    const text = {
      from: from.startsWith('now') ? from : fixed.from,
      to: to.startsWith('now') ? to : fixed.to,
    };
    return { text, span, set, zoom: (next) => set(rangeText(next)), advance };
  }, [from, to, now, advance, update]);
}

/** For lists that refresh oftener than a long range moves on: one that ends "now" also takes in what has come since. */
export function openEnded({ text, span }: TimeRange): Span {
  return text.to === 'now' ? { from: span.from, to: span.to + DAY } : span;
}
