import { DAY, WEEK } from '../../../common/duration';
import { Baseline } from './baseline';
import { Forecaster } from './forecaster';
import { Profile } from './profile';
import { Routine } from './routine';
import type { Part } from '../state/fields';
import { ModelSelection } from './model_selection';
import type { Season } from '../models/temporal/verdict';

/** `repeats`: three days, so that a weekend does not become the daily rhythm. `trial`: periods that it is judged on. */
const SEASONS = [
  { season: 'daily', periodMs: DAY, repeats: 3, trial: 7 },
  { season: 'weekly', periodMs: WEEK, repeats: 2, trial: 2 },
] as const;

/** A value is no surprise if a longer rhythm, even one not in use, leaves this share of its error. */
const EXPLAINED = 0.33;
/** In standard deviations: the error that such an explanation is sought for, and that counts as a spike. */
const SURPRISE = 3;
const SPIKE = 6;

/** A flat, a daily and a weekly forecaster. All of them learn, and the longest that has earned it is used. */
export class Seasonality {
  readonly flat: Forecaster;
  /** The results of `forecast`. */
  chosen: Forecaster;
  /** How much of the chosen baseline's error a longer rhythm accounts for, and which. */
  explained = 0;
  season?: Season;
  private readonly routine = new Routine();
  private readonly all: Forecaster[];
  private readonly trials: ModelSelection[];

  constructor(intervalMs: number, horizon: number) {
    const seasons = SEASONS.filter(({ periodMs }) => periodMs >= 3 * intervalMs);
    this.chosen = this.flat = new Forecaster(new Baseline(intervalMs), horizon);
    this.all = [
      this.flat,
      ...seasons.map(({ season, periodMs, repeats }) => {
        const profile = new Profile(periodMs, intervalMs, repeats);
        return new Forecaster(new Baseline(intervalMs, profile), horizon, season);
      }),
    ];
    this.trials = seasons.map(({ periodMs, trial }) => new ModelSelection((trial * periodMs) / intervalMs));
  }

  get parts(): Part[] {
    return [
      ...this.trials.map((trial) => trial.state),
      ...this.routine.parts,
      ...this.all.flatMap((forecaster) => forecaster.parts),
    ];
  }

  forecast(clock: number, value: number, floor: number, alarmed: boolean): void {
    const { all } = this;
    for (let i = 0; i < all.length; i++) {
      const { baseline } = all[i];
      baseline.forecast(clock, value, floor);
      if (!baseline.known) continue;
      all[i].follow(baseline.error, alarmed);
      if (i === 0 || this.trials[i - 1].used) {
        this.chosen = all[i];
        this.season = all[i].season;
        this.explained = 0;
      } else if (
        Math.abs(this.chosen.z) > SURPRISE &&
        Math.abs(baseline.slotError) < EXPLAINED * Math.abs(this.chosen.baseline.error)
      ) {
        this.explained = this.chosen.baseline.error - baseline.slotError;
        this.season = all[i].season;
        this.chosen.follow(baseline.slotError, alarmed);
      }
    }
    if (this.explained !== 0 || !(this.chosen.z > SPIKE)) return;
    const { error } = this.chosen.baseline;
    this.explained = this.routine.recall(clock, error);
    if (this.explained === 0) return;
    this.season ??= 'daily';
    this.chosen.follow(0, alarmed);
  }

  /** Says whether the chosen baseline moved its level. */
  learn(clock: number, value: number, repeat: boolean, origin: number): boolean {
    const { error, sigma } = this.chosen.baseline;
    if (error > SPIKE * sigma) this.routine.note(clock, error);
    let rival = this.flat;
    let plainer: Baseline | undefined;
    let moved = false;
    for (let i = 0; i < this.all.length; i++) {
      const forecaster = this.all[i];
      const { baseline } = forecaster;
      if (i > 0 && baseline.known && this.trials[i - 1].judge(forecaster, rival)) rival = forecaster;
      if (forecaster.learn(clock, value, repeat, origin, plainer) && forecaster === this.chosen) moved = true;
      if (baseline.known) plainer = baseline;
    }
    return moved;
  }
}
