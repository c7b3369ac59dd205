import { modulo } from '../arithmetic';
import {
  type Agreement,
  agreement,
  gainOf,
  levelOf,
  type Period,
  rangeOf,
  riseOf,
  shapeOf,
  shrunk,
  swingOf,
} from './decomposition';
import { medianOf } from '../order_statistics';
import type { SeasonParameters } from './parameters';

/** A season is taken to be right to within this share of its swing; one that has been seen once, to within that. */
export const MISFIT = 0.08;
const UNPROVEN = 0.3;
const NONE: Float32Array = new Float32Array(0);

/**
 * A daily or weekly season. It gathers a period's values in slots, and at the period's end takes its shape anew
 * from the last few periods. The shape counts as far as the earlier shapes came true.
 */
export class Seasonality {
  readonly slots: number;
  readonly slotMs: number;
  readonly state = {
    /** Counted in slots since the epoch: the start of the period, and the slot that is being gathered. */
    start: NaN,
    turn: NaN,
    sum: 0,
    count: 0,
    means: NONE,
    periods: [] as Period[],
    agreements: [] as Agreement[],
    /** What each slot of the period adds. Empty until two periods have been seen. */
    effects: NONE,
    /** The share of the shape that is believed. */
    trust: 0,
    lowest: 0,
    highest: 0,
    /** By how much the effects may be off. */
    misfit: 0,
    /** What the trend adds over one period. */
    rise: 0,
  };

  constructor(
    readonly parameters: SeasonParameters,
    private readonly intervalMs: number,
    /** Its effects are taken off this one's. */
    private readonly shorter?: Seasonality,
  ) {
    this.slots = Math.floor(parameters.periodMs / (intervalMs * Math.ceil(parameters.slotMs / intervalMs)));
    this.slotMs = parameters.periodMs / this.slots;
  }

  get isTrusted(): boolean {
    return this.state.trust > 0.5;
  }

  /** Within a slot it follows the lesser of the slopes to both sides (minmod), so that edges stay sharp. */
  effectAt(clock: number, effects: Float32Array = this.state.effects): number {
    const { start } = this.state;
    if (effects.length === 0) return 0;
    const { slots } = this;
    const position = clock / this.slotMs - start;
    const turn = Math.floor(position);
    const slot = modulo(turn, slots) | 0;
    const effect = effects[slot];
    const before = effect - effects[slot === 0 ? slots - 1 : slot - 1];
    const after = effects[slot === slots - 1 ? 0 : slot + 1] - effect;
    if (before * after <= 0) return effect;
    return effect + (position - turn - 0.5) * (Math.abs(before) < Math.abs(after) ? before : after);
  }

  /** While one period is all that is known: its value at this time, which may come again or not. Otherwise NaN. */
  hintAt(clock: number): number {
    const { periods, start } = this.state;
    if (periods.length !== 1) return NaN;
    return periods[0].means[modulo(Math.floor(clock / this.slotMs) - start, this.slots) | 0];
  }

  /** `value` is NaN if it is not to be learned. True if the period ended, and the effects have changed. */
  learn(clock: number, value: number): boolean {
    const ended = this.moveTo(clock);
    if (!Number.isNaN(value)) {
      this.state.sum += value;
      this.state.count++;
    }
    return this.moveTo(clock + this.intervalMs) || ended;
  }

  /** Takes a whole period in, as if it had just been gathered. */
  addPeriod(means: Float32Array): void {
    const { state } = this;
    const { periods, agreements } = state;
    const [rest] = this.lessShorter([{ means, level: 0 }]);
    const level = levelOf(rest.means, this.isTrusted ? state.effects : undefined);
    if (Number.isNaN(level)) return;
    if (periods.push({ means, level }) === 1) {
      if (!this.shorter) state.misfit = UNPROVEN * swingOf(means);
      return;
    }
    const all = this.lessShorter(periods);
    const rise = riseOf(all);
    agreements.push(agreement(shapeOf(all.slice(0, -1), rise), shapeOf(all.slice(-1), rise)));
    this.keep(this.parameters.periods);
  }

  /** Takes the shape anew, from the last `count` periods at most. */
  keep(count: number): void {
    const { state } = this;
    state.periods = state.periods.slice(-count);
    state.agreements = state.agreements.slice(-count);
    if (state.periods.length < 2) return;
    const typical = (part: keyof Agreement): number => medianOf(state.agreements.map((each) => each[part]));
    const periods = this.lessShorter(state.periods);
    state.trust = typical('coarse');
    state.rise = riseOf(periods);
    state.effects = shrunk(shapeOf(periods, state.rise), {
      coarse: state.trust,
      fine: typical('fine'),
      noise: typical('noise'),
    });
    [state.lowest, state.highest] = rangeOf(state.effects);
    state.misfit = MISFIT * (state.highest - state.lowest);
  }

  forget(): void {
    Object.assign(this.state, {
      start: NaN,
      turn: NaN,
      count: 0,
      means: NONE,
      periods: [],
      agreements: [],
      effects: NONE,
      trust: 0,
      misfit: 0,
    });
  }

  private lessShorter(periods: Period[]): Period[] {
    const { shorter, slotMs } = this;
    if (!shorter || shorter.state.effects.length === 0) return periods;
    const parts = Math.ceil(slotMs / shorter.slotMs);
    const known = new Float32Array(this.slots).map((_, slot) => {
      let sum = 0;
      for (let part = 0.5; part < parts; part++)
        sum += shorter.effectAt((this.state.start + slot + part / parts) * slotMs);
      return sum / parts;
    });
    return periods.map(({ means, level }) => {
      // A period from before the swing changed is brought to today's.
      const gain = shorter.isTrusted
        ? gainOf(means, known, Math.round(this.parameters.periodMs / shorter.parameters.periodMs))
        : 1;
      const centre = gain === 1 ? 0 : levelOf(means);
      return { means: means.map((mean, slot) => centre + (mean - centre) / gain - known[slot]), level };
    });
  }

  private moveTo(clock: number): boolean {
    const { state, slots } = this;
    const turn = Math.floor(clock / this.slotMs);
    if (turn === state.turn) return false;
    if (Number.isNaN(state.start)) state.start = turn;
    if (state.means.length === 0) state.means = new Float32Array(slots).fill(NaN);
    // A clock that is set back may return to a period that has ended.
    if (state.count > 0 && state.turn >= state.start)
      state.means[state.turn - state.start] = state.sum / state.count;
    state.turn = turn;
    state.sum = state.count = 0;
    if (turn < state.start + slots) return false;
    state.start += slots * Math.floor((turn - state.start) / slots);
    this.addPeriod(state.means);
    state.means = NONE;
    return true;
  }
}
