import { gradeOf, MIN_PROBABILITY, scoreOf, thresholdOf } from './grading';
import type { Outcome, SeriesSettings, Verdict } from './verdict';

const VERSION = 0;

/** Learns one series, an interval at a time, and says how unusual each is. */
export class SeriesModel {
  /** Version, updates, the open incident's start, whether it was reported; then each feature's mean and variance. */
  private readonly state: Float64Array;

  constructor(private readonly settings: SeriesSettings) {
    this.state = new Float64Array(4 + 2 * settings.features.length);
    this.state.set([VERSION, 0, NaN]);
  }

  static restore(settings: SeriesSettings, bytes: Uint8Array): SeriesModel {
    const model = new SeriesModel(settings);
    new Uint8Array(model.state.buffer).set(bytes);
    return model;
  }

  get updates(): number {
    return this.state[1];
  }

  get bytes(): number {
    return this.state.byteLength;
  }

  assess(time: number, values: ArrayLike<number>): Verdict {
    const { state, settings } = this;
    const scored = this.updates >= settings.warmUp;
    const expected = settings.features.map((_, f) => state[4 + 2 * f]);
    const spread = settings.features.map(
      ({ kind }, f) => Math.sqrt(state[5 + 2 * f]) + (kind === 'count' ? 1 : 1e-9),
    );
    const squares = settings.features.map(({ direction }, f) => {
      const z = (values[f] - expected[f]) / spread[f] || 0;
      return direction === (z > 0 ? 'down' : 'up') ? 0 : z * z;
    });
    const total = squares.reduce((a, b) => a + b);
    const probability = scored ? Math.max((1 + total / 30) ** -15, MIN_PROBABILITY) : 1;
    const score = scoreOf(probability);
    const threshold = thresholdOf(settings.sensitivity);
    const anomalous = score > threshold;
    return {
      scored,
      probability,
      score,
      threshold,
      anomalous,
      confidence: this.updates / (this.updates + 32),
      grade: state[3] ? 0 : gradeOf(score, threshold),
      expected,
      lower: expected.map((e, f) => e - 2 * spread[f]),
      upper: expected.map((e, f) => e + 2 * spread[f]),
      ...(anomalous && {
        incidentStart: Number.isNaN(state[2]) ? time : state[2],
        attribution: squares.map((s) => s / total),
        multiIntervalImpact: -5,
      }),
    };
  }

  commit(_time: number, values: ArrayLike<number>, verdict: Verdict, { learn, report }: Outcome): void {
    const { state } = this;
    state[2] = verdict.incidentStart ?? NaN;
    state[3] = verdict.anomalous && (report || state[3]) ? 1 : 0;
    if (!learn) return;
    const rate = 1 / Math.min(++state[1], 256);
    for (let f = 0; f < values.length; f++) {
      const error = values[f] - state[4 + 2 * f] || 0;
      state[4 + 2 * f] += rate * error;
      state[5 + 2 * f] = (1 - rate) * (state[5 + 2 * f] + rate * error * error);
    }
  }

  save(): Uint8Array {
    return new Uint8Array(this.state.slice().buffer);
  }

  release(): void {}
}
