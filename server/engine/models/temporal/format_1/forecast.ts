/** The level, seasons, events and spread of format 1, as a forecaster's. */
import { DAY, WEEK } from '../../../../../common/duration';
import { localTime } from '../../../../../common/time/local_time';
import { clamp, modulo } from '../../../arithmetic';
import type { Forecaster, Timing } from '../../../forecast/forecaster';
import { SIGMA } from '../../../forecast/variance';
import type { Baseline, Feature } from './layout';

/** A season that was in use counts as seen this often: enough to outvote the next period. */
const PERIODS = 3;
/** In standard deviations: a slot of an unused weekly profile that stands this far out is a weekly event. */
const EVENT = 6;

/** The longest season that was in use, or else the flat baseline. */
export function chosenOf({ baselines }: Feature): Baseline {
  return baselines.findLast(({ profile }) => profile?.used) ?? baselines[0];
}

export function sigmaOf({ errors, variance }: Baseline): number {
  return errors.meanSigma || Math.sqrt(variance);
}

function expectedBy({ line, profile }: Baseline, clock: number): number {
  if (!profile) return line.level;
  const { means, periodMs } = profile;
  const mean = means[Math.floor((modulo(clock, periodMs) * means.length) / periodMs)];
  // Until a profile has been through a period, its level says nothing.
  return line.count > 0 ? line.level + line.gain * (mean - line.centre) : mean;
}

function convertSeasons({ baselines }: Feature, forecaster: Forecaster, now: number): void {
  forecaster.seasons.all.forEach((season, s) => {
    const { slots, slotMs, state } = season;
    const baseline = baselines[s + 1];
    const parts = Math.ceil((baseline.profile?.means.length ?? 0) / slots);
    state.start = Math.floor(now / slotMs);
    const means = Float32Array.from({ length: slots }, (_, slot) => {
      let sum = 0;
      for (let part = 0.5; part < parts; part++)
        sum += expectedBy(baseline, (state.start + slot + part / parts) * slotMs);
      return sum / parts;
    });
    const used = baselines.slice(s + 1).some(({ profile }) => profile?.used);
    for (let period = 0; period < (used ? PERIODS : 1); period++) season.addPeriod(means);
  });
}

function convertEvents(feature: Feature, forecaster: Forecaster, now: number, intervalMs: number): void {
  const { recurrence, seasons } = forecaster;
  const seasonal = (clock: number): number => seasons.effectAt(clock);
  for (const { clock, size } of feature.spikes.filter((spike) => now - spike.clock < 2 * DAY)) {
    recurrence.expect('daily', clock + DAY * Math.ceil((now - clock) / DAY), 0, size, size + seasonal(clock));
  }
  const weekly = feature.baselines.find(({ profile }) => profile?.periodMs === WEEK);
  if (!weekly?.profile) return;
  const slotMs = WEEK / weekly.profile.means.length;
  const least = EVENT * sigmaOf(chosenOf(feature));
  for (let [at, length, size] = [Math.ceil(now / slotMs) * slotMs, 0, 0]; at < now + WEEK; at += slotMs) {
    const error = expectedBy(weekly, at) - forecaster.trend.state.level - seasonal(at + slotMs / 2);
    if (Math.abs(error) > least)
      [length, size] = [length + slotMs, Math.abs(error) > Math.abs(size) ? error : size];
    else if (length > 0) {
      recurrence.expect(
        'weekly',
        at - length + intervalMs / 2,
        length - intervalMs,
        size,
        size + seasonal(at),
      );
      length = size = 0;
    }
  }
}

/** `time` is the start of the last interval that was learned. */
export function convertForecast(
  feature: Feature,
  forecaster: Forecaster,
  timing: Timing,
  time: number,
): void {
  const { count, origin } = feature.state;
  const { trend, autoregression, scales, seasons } = forecaster;
  const chosen = chosenOf(feature);
  const now = localTime(time + 1.5 * timing.intervalMs, timing.timeZone);
  Object.assign(forecaster.own, { count, origin, time });
  convertSeasons(feature, forecaster, now);
  const longest = seasons.all.findLast(({ state }) => state.effects.length > 0);
  const level = longest?.state.periods[0].level ?? chosen.line.level;
  Object.assign(trend.state, { level, slope: chosen.line.slope, levelCount: count, slopeCount: count });
  convertEvents(feature, forecaster, now, timing.intervalMs);

  const sigma = sigmaOf(chosen);
  const persistence = clamp(chosen.persistence, 0, 1);
  autoregression.assume(persistence, sigma, count);
  autoregression.restart(persistence * chosen.last * sigma);
  scales.baseline.assume(sigma / SIGMA, count);
  scales.steady.assume(sigma / SIGMA, count);
  scales.mean.assume((sigma * Math.sqrt(chosen.errors.jumpVariance)) / SIGMA, count);
}
