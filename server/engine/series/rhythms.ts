import { Baseline } from './baseline';
import { Forecaster } from './forecaster';
import { Profile } from './profile';
import { OUTLIER } from './spread';
import type { Part } from './state';

const DAY = 86_400_000;

/** `repeats`: three days, so that a weekend does not become the daily rhythm. `trial`: periods that it is judged on. */
const SEASONS = [
  { season: 'daily', periodMs: DAY, repeats: 3, trial: 7 },
  { season: 'weekly', periodMs: 7 * DAY, repeats: 2, trial: 2 },
] as const;

/** A rhythm is taken up when it leaves this share of the error, and dropped halfway between that and no gain. */
const TAKE_UP = 0.8;
const SHORTEST_TRIAL = 48;
/** A value is no surprise if a longer rhythm, even one not in use, leaves this share of its error. */
const EXPLAINED = 0.33;

/** A flat, a daily and a weekly forecaster. All of them learn, and the longest that has earned it is used. */
export class Rhythms {
  readonly flat: Forecaster;
  /** The results of `forecast`. */
  chosen: Forecaster;
  recovered = false;
  explained = false;
  private readonly all: Forecaster[];
  private readonly trials: { count: number; own: number; rival: number; used: number }[];
  private readonly memories: number[];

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
    this.trials = seasons.map(() => ({ count: 0, own: 0, rival: 0, used: 0 }));
    this.memories = seasons.map(({ periodMs, trial }) => Math.max(256, (trial * periodMs) / intervalMs));
  }

  get parts(): Part[] {
    return [...this.trials, ...this.all.flatMap((forecaster) => forecaster.parts)];
  }

  forecast(clock: number, value: number, floor: number, alarmed: boolean): void {
    for (let i = 0; i < this.all.length; i++) {
      const forecaster = this.all[i];
      const recovered = forecaster.forecast(clock, value, floor, alarmed);
      const { known, slotError } = forecaster.baseline;
      if (i === 0 || (known && this.trials[i - 1].used)) {
        this.chosen = forecaster;
        this.recovered = recovered;
        this.explained = false;
      } else if (known && Math.abs(slotError) < EXPLAINED * Math.abs(this.chosen.baseline.error)) {
        this.explained = true;
      }
    }
  }

  /** Says whether the chosen baseline moved its level. */
  learn(clock: number, value: number, repeat: boolean): boolean {
    let rival = this.flat.baseline;
    let plainer: Baseline | undefined;
    let moved = false;
    for (let i = 0; i < this.all.length; i++) {
      const forecaster = this.all[i];
      const { baseline } = forecaster;
      if (i > 0 && baseline.known && this.judge(i - 1, baseline, rival)) rival = baseline;
      if (forecaster.learn(clock, value, repeat, plainer) && forecaster === this.chosen) moved = true;
      if (baseline.known) plainer = baseline;
    }
    return moved;
  }

  private judge(season: number, own: Baseline, rival: Baseline): boolean {
    const trial = this.trials[season];
    const rate = 1 / Math.min(++trial.count, this.memories[season]);
    const most = OUTLIER * Math.max(own.sigma, rival.sigma);
    trial.own += rate * (Math.min(Math.abs(own.unshiftedError), most) - trial.own);
    trial.rival += rate * (Math.min(Math.abs(rival.unshiftedError), most) - trial.rival);
    const bar = trial.used ? (1 + TAKE_UP) / 2 : TAKE_UP;
    trial.used = Number(trial.count > SHORTEST_TRIAL && trial.own < bar * trial.rival);
    return trial.used === 1;
  }
}
