import { clip, modulo } from '../arithmetic';
import { medianOf } from '../order_statistics';

/** A cycle is believed once this many rounds of it have been seen. */
const ROUNDS = 4;
const FIRST_LOOK = 64;
const MEMORY = 16;

/** A short cycle of any length, such as a job every 15 minutes. It is found by the autocorrelation of the changes. */
export class Cycle {
  readonly state = {
    /** By interval since the epoch, modulo the length. Empty without a cycle. */
    effects: new Float32Array(0) as Float32Array,
    /** What the seasons have left of the values since the interval `first`. */
    recent: new Float32Array(0) as Float32Array,
    first: NaN,
    due: FIRST_LOOK,
  };

  constructor(
    private readonly longest: number,
    private readonly correlation: number,
  ) {
    this.state.recent = new Float32Array(Math.max(ROUNDS * longest, FIRST_LOOK)).fill(NaN);
  }

  effectAt(turn: number): number {
    const { effects } = this.state;
    return effects.length === 0 ? 0 : effects[modulo(turn, effects.length) | 0];
  }

  /** `value` holds the cycle and nothing else that is known; `error` is the clipped error of the whole forecast. */
  learn(turn: number, value: number, error: number): void {
    const { state } = this;
    const { effects, recent } = state;
    if (effects.length > 0) effects[modulo(turn, effects.length) | 0] += error / MEMORY;
    if (Number.isNaN(state.first)) state.first = turn;
    if (turn - state.first >= state.due) {
      this.refit(recent.subarray(0, state.due));
      if (turn - state.first >= recent.length) {
        recent.fill(NaN);
        state.first = turn;
      }
      state.due = Math.min(2 * state.due, recent.length);
    }
    recent[turn - state.first] = value;
  }

  /** Brings the cycle forward by so many intervals. */
  shift(turns: number): void {
    const { state } = this;
    state.effects = state.effects.map((_, phase) => this.effectAt(phase + turns));
    state.first -= turns;
  }

  private refit(values: Float32Array): void {
    const { state } = this;
    const { effects } = state;
    const lags = autocorrelation(values, Math.min(this.longest, Math.floor(values.length / ROUNDS)));
    const best = Math.max(...lags);
    const own = lags[effects.length] ?? 0;
    if (own > this.correlation / 2 && own > 0.8 * best) return;
    const length = best > this.correlation ? lags.findIndex((each) => each > 0.9 * best) : 0;
    const rounds = Math.floor(values.length / length);
    const shape = Float32Array.from({ length }, (_, phase) => {
      const from = modulo(phase - state.first, length);
      return medianOf(Array.from({ length: rounds }, (_each, round) => values[from + round * length]));
    });
    const centre = medianOf(shape);
    state.effects = shape.map((value) => value - centre || 0);
  }
}

/** Of the changes, by lag. It is 0 until it has once been negative, since a smooth series is like itself at first. */
function autocorrelation(values: Float32Array, longest: number): Float64Array {
  const changes = new Float64Array(values.length - 1);
  let square = 0;
  for (let i = 0; i < changes.length; i++) square += (changes[i] = values[i + 1] - values[i] || 0) ** 2;
  const lags = new Float64Array(longest + 1);
  let turned = false;
  for (let lag = 1; lag <= longest && square > 0; lag++) {
    const sum = lagged(changes, lag);
    turned ||= sum < 0;
    if (turned) lags[lag] = clip((sum / square) * (changes.length / (changes.length - lag)), 1);
  }
  return lags;
}

/** The sum of the products of values `lag` apart. Four sums do not wait for each other, as one would for itself. */
function lagged(values: Float64Array, lag: number): number {
  const { length } = values;
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let i = lag;
  for (; i + 3 < length; i += 4) {
    a += values[i] * values[i - lag];
    b += values[i + 1] * values[i + 1 - lag];
    c += values[i + 2] * values[i + 2 - lag];
    d += values[i + 3] * values[i + 3 - lag];
  }
  for (; i < length; i++) a += values[i] * values[i - lag];
  return a + b + c + d;
}
