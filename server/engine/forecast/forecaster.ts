import { DAY } from '../../../common/duration';
import { localTime } from '../../../common/time/local_time';
import { clamp, clip } from '../arithmetic';
import { Autoregression, type Errors } from './autoregression';
import { Changepoint } from './changepoint';
import { Cycle } from './cycle';
import type { Forecast } from './forecast';
import { FORECAST, type ForecastParameters } from './parameters';
import { Recurrence } from './recurrence';
import { Seasons } from './seasons';
import { Trend } from './trend';
import { SeasonalScale, Scale, SIGMA } from './variance';

export interface Timing {
  intervalMs: number;
  timeZone: string;
}

/** What a value did to the forecaster: it moved the level, or showed that the series has begun anew. */
export type Lesson = 'shifted' | 'renewed' | undefined;

/**
 * Learns one series of numbers, and says what comes next: a baseline of level, short cycle, seasons and recurring
 * events, corrected by its latest errors.
 */
export class Forecaster {
  readonly trend: Trend;
  readonly seasons: Seasons;
  readonly recurrence: Recurrence;
  readonly autoregression: Autoregression;
  /** The sizes of the errors of a forecast's `baseline`, `steady` and `mean`. */
  readonly scales: Record<'baseline' | 'steady' | 'mean', Scale>;
  /** `origin`, the first value, is taken off all others, which keeps precision where a series sits far from 0. */
  readonly own = { count: 0, time: NaN, origin: 0, shift: 0 };
  private readonly patience: number;
  private readonly cycle: Cycle;
  private readonly changepoint: Changepoint;
  private readonly bands: SeasonalScale;

  constructor(
    private readonly timing: Timing,
    private readonly parameters: ForecastParameters = FORECAST,
  ) {
    const { intervalMs } = timing;
    const { seasons, outlier, memory, longestCycle } = parameters;
    const day = DAY / intervalMs;
    const patience = (this.patience = clamp(
      Math.round(parameters.shiftMs / intervalMs),
      ...parameters.patience,
    ));
    this.trend = new Trend(Math.max(parameters.levelMs / intervalMs, parameters.levelIntervals));
    this.autoregression = new Autoregression(parameters.spans, memory);
    const scale = (): Scale => new Scale(outlier, memory);
    this.scales = { baseline: scale(), steady: scale(), mean: scale() };
    // A whole day is the daily season's.
    const longest = day > 1 ? Math.min(longestCycle, Math.floor(day / 2)) : longestCycle;
    this.cycle = new Cycle(longest, parameters.cycleCorrelation);
    this.recurrence = new Recurrence(intervalMs, parameters);
    this.changepoint = new Changepoint(
      patience,
      Math.ceil(Math.max(parameters.provisionalMs / intervalMs, 4 * patience)),
    );
    this.seasons = new Seasons(seasons, intervalMs, this.changepoint);
    this.bands = new SeasonalScale(memory);
  }

  get state(): object {
    const { baseline, steady, mean } = this.scales;
    return {
      own: this.own,
      trend: this.trend.state,
      seasons: this.seasons.state,
      cycle: this.cycle.state,
      recurrence: this.recurrence.state,
      changepoint: this.changepoint.state,
      autoregression: this.autoregression.state,
      scales: { baseline: baseline.state, steady: steady.state, mean: mean.state, bands: this.bands.state },
    };
  }

  /** The forecast of the interval that starts at `time`. Its mean is NaN before the first value. */
  next(time: number): Forecast {
    return this.forecastOf(time, this.autoregression.state);
  }

  /** The forecasts of `horizon` intervals, the first of which starts at `time`. */
  predict(time: number, horizon: number): Forecast[] {
    const { autoregression, scales, trend } = this;
    const { last, short, long } = autoregression.state;
    const errors = { last, short, long };
    // What is left of one error after each step (its psi weight), and the sum of the squares of that.
    const echo = { last: 0, short: 0, long: 0 };
    let [psi, squares] = [1, 0];
    // No error is foreseen worse than by the baseline alone.
    const most = Math.max(1, (scales.baseline.state.mean / scales.mean.state.mean) ** 2 || 1);
    const known = Math.min(trend.state.levelCount, trend.memory);
    return Array.from({ length: horizon }, (_, step) => {
      const forecast = this.forecastOf(time + step * this.timing.intervalMs, errors);
      squares += psi * psi;
      forecast.spread *= Math.sqrt(Math.min(squares, most) + (most * step) / known / 4);
      const reach = Math.max(Math.abs(last), Math.abs(short), Math.abs(long));
      autoregression.follow(clip(autoregression.next(errors), 2 * reach), errors);
      autoregression.follow(psi, echo);
      psi = clip(autoregression.next(echo), 2);
      return forecast;
    });
  }

  /**
   * Learns the value of the interval that `forecast` came from `next` for. `weight` is from 0, for a value that
   * teaches only the seasons, to 1. `step` is the least amount by which values differ.
   */
  learn(forecast: Forecast, value: number, weight: number, step: number): Lesson {
    const { own } = this;
    if (own.count++ === 0) [own.origin, own.time] = [value, forecast.time];
    const due = own.count === 1 ? this.next(forecast.time) : forecast;
    const clock = this.clockOf(due.time);
    this.trend.advance(this.stepsTo(due.time));
    own.time = due.time;
    const lesson = weight > 0 ? this.learnErrors(due, clock, value, weight, step) : undefined;
    this.learnSeasons(clock, value - own.origin - due.cycle - due.event, weight === 0);
    if (this.changepoint.isDue()) this.finalize(0);
    return lesson;
  }

  /** From now on, what it has learned is due `ms` sooner. The opposite shift undoes that exactly. */
  shiftClock(ms: number): void {
    this.own.shift += ms;
    this.cycle.shift(Math.sign(ms) * Math.round(Math.abs(ms) / this.timing.intervalMs));
  }

  private clockOf(time: number): number {
    return localTime(time + this.timing.intervalMs / 2, this.timing.timeZone) + this.own.shift;
  }

  /** Over a long gap the slope is followed only so far. */
  private stepsTo(time: number): number {
    return Math.min((time - this.own.time) / this.timing.intervalMs, 16 * this.trend.memory);
  }

  private forecastOf(time: number, errors: Errors): Forecast {
    const clock = this.clockOf(time);
    const level = this.own.origin + this.trend.at(this.stepsTo(time));
    const cycle = this.cycle.effectAt(Math.floor(time / this.timing.intervalMs));
    const seasonal = this.seasons.effectAt(clock);
    let season = this.seasons.name;
    const change = this.changepoint.changeAt(seasonal);
    let above = 2 * this.changepoint.doubtAt(seasonal);
    let below = -above;
    for (const each of this.seasons.all) {
      const hint = each.hintAt(clock) + this.own.origin - level - change - seasonal - errors.long || 0;
      below = Math.min(below, hint);
      above = Math.max(above, hint);
    }
    let event = 0;
    const due = this.recurrence.dueAt(clock);
    if (due) {
      const { peak, least, size } = due.episode;
      const margin = size * (this.parameters.alike - 1);
      const usual = seasonal + cycle;
      if (due.sure) [event, season] = [(peak + least) / 2 - usual, due.name];
      const [far, near] = [peak + margin - usual - event, due.sure ? least - margin - usual - event : 0];
      below = Math.min(below, far, near);
      above = Math.max(above, far, near);
    }
    const baseline = level + change + cycle + seasonal + event;
    const unrest = this.bands.at(this.seasons.heightOf(seasonal));
    return {
      time,
      mean: baseline + this.autoregression.next(errors),
      spread: SIGMA * this.scales.mean.state.mean * unrest,
      steady: baseline + errors.long,
      baseline,
      level,
      cycle,
      seasonal,
      event,
      below,
      above,
      change,
      misfit: this.seasons.misfit,
      disturbed: this.changepoint.state.run > 0,
      unrest,
      season,
    };
  }

  private learnErrors(
    forecast: Forecast,
    clock: number,
    value: number,
    weight: number,
    step: number,
  ): Lesson {
    const { scales, autoregression, changepoint } = this;
    const { steady, baseline, seasonal, cycle, event, disturbed, unrest } = forecast;
    const error = value - steady;
    const reach = Math.max(unrest * scales.steady.reach(0), 2 * step) + 2 * changepoint.doubtAt(seasonal);
    const unforeseen = Math.abs(error + event) > reach ? error + event : 0;
    this.recurrence.learn(clock, error + seasonal + cycle + event, unforeseen);
    const returned = changepoint.hasReturned(value - baseline, seasonal);
    const lasting = changepoint.follow(error, reach, seasonal);
    const { run, scatter } = changepoint.state;
    const residual = run > 0 ? value - baseline : changepoint.learn(value - baseline, seasonal, reach / 2);
    const jump = unrest * scales.mean.learn((residual + baseline - forecast.mean) / unrest, step, weight);
    const size = Math.abs(jump) / scales.mean.state.mean;
    if (run < 2)
      this.bands.learn(this.seasons.heightOf(seasonal), Math.min(size, this.parameters.outlier * unrest));
    const { long } = autoregression.state;
    const near = unrest * scales.steady.learn((residual - long) / unrest, step, weight);
    const wide = scales.baseline.learn(residual, step, weight);
    if (run < 2) this.trend.learn(wide, weight);
    this.cycle.learn(Math.floor(forecast.time / this.timing.intervalMs), residual + cycle, jump);

    if (!disturbed) autoregression.fit(long + near);
    autoregression.follow(residual);
    // The long average waits for a run of outliers to end, and the others then let go of it.
    if (run > 0) autoregression.state.long = long;
    else if (disturbed) autoregression.restart(long);
    if (!returned && !lasting) return undefined;
    autoregression.restart(0);
    if (returned) changepoint.clear();
    else changepoint.accept(changepoint.state.recent + long, forecast.level);
    // A slope that has led away from the series was no trend.
    if (!returned && this.trend.state.slope * changepoint.state.recent < 0) this.trend.state.slope = 0;
    return !returned && run === this.patience && scatter > reach ? this.startAnew(scatter) : 'shifted';
  }

  /** The series is far noisier at its new level. If its last day was flat, nothing that was learned of it holds. */
  private startAnew(scatter: number): Lesson {
    for (const scale of Object.values(this.scales)) scale.assume(scatter, this.parameters.spans[1]);
    return this.seasons.forgetIfFlat(scatter) ? 'renewed' : 'shifted';
  }

  /** Makes a provisional change of level final, with `more` on top. */
  private finalize(more: number): void {
    this.trend.shift(this.changepoint.changeAt(0) + more, this.parameters.spans[1]);
    this.changepoint.clear();
  }

  private learnSeasons(clock: number, value: number, outage: boolean): void {
    const { autoregression } = this;
    const turnover = this.seasons.learn(clock, value, outage);
    if (!turnover) return;
    // The forecast carries on from where it stood.
    autoregression.offset(turnover.drop);
    if (turnover.slope === undefined) return;
    // Until now, the trend was chasing the season.
    this.finalize(autoregression.state.short);
    this.trend.state.slope = turnover.slope;
    autoregression.restart(0);
  }
}
