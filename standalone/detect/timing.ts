/** The interval and the warm-up of a file's analysis. */
import { defaultWarmUp, type DetectorConfig } from '../../common/detector';
import { DAY, formatDuration } from '../../common/duration';
import type { Say } from '../../common/file_options';
import { calendarMonths, inferInterval, type Spacing } from '../../common/planner/interval';
import { warmUpFor } from '../../common/planner/planner';
import type { DataPlan } from '../../common/planner/profile';
import type { SeriesResult } from '../../common/result';
import { dayPeriods, MONTH, monthPeriods, type Periods } from '../../common/time/periods';
import { featuresOf } from '../../server/source/needs';

export type Timing = Pick<DataPlan, 'interval_ms' | 'interval_reason' | 'months' | 'warm_up'>;

export interface Timed {
  config: DetectorConfig;
  months?: number;
  /** Present where intervals follow the calendar. */
  periods?: Periods;
}

/** The months in `3M` or `1y`. */
export function monthsIn(interval: string = ''): number | undefined {
  const [, count, unit] = /^\s*(\d+) ?(M|[yY])\s*$/.exec(interval) ?? [];
  return count === undefined ? undefined : Number(count) * (unit === 'M' ? 1 : 12);
}

export const intervalText = ({ config, months }: Timed): string =>
  months ? `${months}M` : formatDuration(config.interval_ms);

/** For features that the user has chosen. The warm-up is a detector's, unless nothing would be scored with it. */
export function timingOf(config: DetectorConfig, spacing: Spacing, given: number | undefined): Timing {
  const counts = featuresOf(config).some((feature) => /count|info_content|share/.test(feature.function));
  const [interval, reason] = given === undefined ? inferInterval(spacing, counts) : [given, 'as given'];
  // A long gap is one more interval with data, unless an empty one counts as 0.
  const filled = spacing.gaps.reduce((sum, gap) => sum + Math.min(counts ? Infinity : 1, gap / interval), 0);
  const typical = filled / Math.max(1, spacing.entities) + 1;
  return {
    interval_ms: interval,
    interval_reason: reason,
    months: given === undefined ? calendarMonths(spacing) : undefined,
    warm_up: typical <= defaultWarmUp(interval) ? warmUpFor(typical, interval) : undefined,
  };
}

/** `first` is the time of the first row. `given` is what the user wrote. */
export function withTiming(
  config: DetectorConfig,
  timing: Timing,
  first: number,
  given: { interval?: string; warm_up?: number },
  say: Say,
): Timed {
  const isInferred = given.interval === undefined;
  const months = timing.months ?? monthsIn(given.interval);
  const { time_zone: zone } = config.model;
  const warmUp = given.warm_up === undefined ? timing.warm_up : undefined;
  const interval = months ? months * MONTH : timing.interval_ms;
  const days = interval / DAY;
  const periods = months
    ? monthPeriods(months, zone, isInferred ? first : undefined)
    : isInferred && Number.isInteger(days) && (days > 1 || zone !== 'UTC')
      ? dayPeriods(days, zone, first)
      : undefined;
  const timed = {
    config: {
      ...config,
      interval_ms: interval,
      model: { ...config.model, warm_up: given.warm_up ?? warmUp ?? defaultWarmUp(interval) },
    },
    months,
    periods,
  };
  if (isInferred) {
    const reason = months ? 'by the calendar' : timing.interval_reason;
    say({
      option: 'interval',
      text: `Interval: ${intervalText(timed)}, ${reason}. To choose, set \`interval\`.`,
    });
  }
  if (warmUp)
    say({
      option: 'warm_up',
      text: `The file is short, so the warm-up is ${warmUp} intervals. To choose, set \`warm_up\`.`,
    });
  return timed;
}

/** Puts the times of the calendar in place of the engine's. */
export function onCalendar(result: SeriesResult, periods: Periods | undefined): SeriesResult {
  if (!periods) return result;
  const { toTime } = periods;
  const { record, approx_anomaly_start_time: approximate } = result;
  return {
    ...result,
    data_start_time: toTime(result.data_start_time),
    data_end_time: toTime(result.data_end_time),
    ...(approximate !== undefined && { approx_anomaly_start_time: toTime(approximate) }),
    ...(record && {
      record: {
        ...record,
        incident_start: toTime(record.incident_start),
        ...(record.closes_at !== undefined && { closes_at: toTime(record.closes_at) }),
      },
    }),
  };
}
