import type { DetectorConfig } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import type { Run } from '../../../common/run';

/** The end of the last interval that may be read at `now`. A run that fires early or late maps to its own. */
export function dueUntil({ interval_ms, delay_ms }: DetectorConfig, now: number): number {
  return intervalStart(now - delay_ms, interval_ms);
}

export function givesInterim({ frequency_ms, interval_ms }: DetectorConfig): boolean {
  return frequency_ms !== undefined && frequency_ms < interval_ms;
}

/** When real time next runs: once the delay has passed after a multiple of the frequency. */
export function nextRound(config: DetectorConfig, now: number): number {
  const { interval_ms: interval, frequency_ms: frequency = interval, delay_ms: delay } = config;
  const after = (period: number): number => intervalStart(now - delay, period) + period + delay;
  if (givesInterim(config)) return Math.min(after(frequency), after(interval));
  return after(Math.ceil(frequency / interval) * interval);
}

/** How long the round that would read the oldest unread interval has been due. */
export function lagOf(config: DetectorConfig, { feed, cursor }: Run, now: number): number | undefined {
  if (!feed || cursor === undefined) return undefined;
  const finals = { ...config, frequency_ms: Math.max(config.frequency_ms ?? 0, config.interval_ms) };
  return Math.max(0, now - nextRound(finals, cursor + config.delay_ms));
}
