import type { Changepoint } from './changepoint';
import { slopeOf, swingOf } from './decomposition';
import type { SeasonName } from './forecast';
import type { SeasonParameters } from './parameters';
import { MISFIT, Seasonality } from './seasonality';

/** What the end of a period did to the seasons. */
export interface Turnover {
  /** By how much the baseline fell just then. */
  drop: number;
  /** Where a season has come into use at its first chance: what the trend adds in an interval. */
  slope?: number;
}

/** The seasons that an interval is short enough for, shortest first. Each explains what the one before it leaves. */
export class Seasons {
  readonly all: Seasonality[] = [];

  constructor(
    seasons: readonly SeasonParameters[],
    private readonly intervalMs: number,
    private readonly changepoint: Changepoint,
  ) {
    for (const season of seasons.filter(({ periodMs }) => periodMs >= 3 * intervalMs)) {
      this.all.push(new Seasonality(season, intervalMs, this.all.at(-1)));
    }
  }

  get state(): object {
    return Object.fromEntries(this.all.map(({ parameters, state }) => [parameters.name, state]));
  }

  /** The longest that is believed. */
  get name(): SeasonName | undefined {
    let name: SeasonName | undefined;
    for (const season of this.all) if (season.isTrusted) name = season.parameters.name;
    return name;
  }

  /** By how much they may be off. */
  get misfit(): number {
    let misfit = 0;
    for (const { state } of this.all) misfit = Math.max(misfit, state.misfit);
    return misfit;
  }

  effectAt(clock: number): number {
    let sum = 0;
    for (const season of this.all) sum += season.effectAt(clock);
    return sum;
  }

  /** Where an effect lies in the shortest season, from 0 at its lowest to 1 at its highest. NaN without one. */
  heightOf(effect: number): number {
    const shortest = this.all.length > 0 ? this.all[0] : undefined;
    if (!shortest?.isTrusted) return NaN;
    return (effect - shortest.state.lowest) / (shortest.state.highest - shortest.state.lowest);
  }

  /** Forgets all periods if the last swung by no more than `noise`. False if it swung by more. */
  forgetIfFlat(noise: number): boolean {
    const means = this.all.at(0)?.state.periods.at(-1)?.means;
    if (means && swingOf(means) > noise) return false;
    if (means) for (const season of this.all) season.forget();
    return true;
  }

  learn(clock: number, value: number, outage: boolean): Turnover | undefined {
    const { all, changepoint, intervalMs } = this;
    const { run } = changepoint.state;
    let turnover: Turnover | undefined;
    for (const season of all) {
      const { isTrusted, state } = season;
      const { effects } = state;
      // A spike that is much shorter than its slot would be spread over all of it.
      const brief = run > 0 && 2 * run * intervalMs <= season.slotMs;
      // An outage may be a weekend or a night, but not that of a day whose shape is known.
      const unseasonal = outage && isTrusted && season === all[0];
      if (!season.learn(clock, brief || unseasonal ? NaN : value)) continue;
      const formerAt = (at: number): number =>
        this.effectAt(at) - season.effectAt(at) + season.effectAt(at, effects);
      const before = formerAt(clock) + changepoint.changeAt(formerAt(clock));
      if (season === all[0]) this.followShortest(clock, effects, formerAt);
      const after = this.effectAt(clock);
      turnover ??= { drop: 0 };
      turnover.drop += before - after - changepoint.changeAt(after);
      if (!isTrusted && season.isTrusted && state.periods.length === 2) {
        turnover.slope = (state.rise * intervalMs) / season.parameters.periodMs;
      }
    }
    return turnover;
  }

  /** The shortest season has been taken anew at `clock`, in place of these effects. */
  private followShortest(clock: number, effects: Float32Array, formerAt: (clock: number) => number): void {
    const { changepoint } = this;
    const [shortest, ...longer] = this.all;
    const slots = changepoint.state.gain === 0 ? 0 : shortest.slots;
    const ahead = (effectAt: (at: number) => number): Float32Array =>
      Float32Array.from({ length: slots }, (_, slot) => effectAt(clock + slot * shortest.slotMs));
    const before = ahead(formerAt);
    // Two periods of a new swing outweigh those of the old.
    if (changepoint.hasScaled((2 * shortest.parameters.periodMs) / this.intervalMs)) shortest.keep(2);
    if (Math.abs(slopeOf(effects, shortest.state.effects) - 1) > MISFIT) {
      for (const season of longer) season.keep(Infinity);
    }
    changepoint.rescale(
      slopeOf(
        before,
        ahead((at) => this.effectAt(at)),
      ),
    );
  }
}
