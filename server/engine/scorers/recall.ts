import type { Part } from '../state/fields';
import { PeaksOverThreshold } from '../scores/peaks_over_threshold';

const REMEMBERED = 256;
/** In standard deviations: the usual distance of a known phrase, and that of a stranger. */
const CLOSE = 0.1;
const STRANGE = 0.4;
/** A series with a larger share of strangers is not made of phrases. */
const MOST_STRANGERS = 0.025;
/** A series that repeats its last value this often is idle, not made of phrases. */
const IDLE = 0.5;
const FIRST_PHRASE = 48;

/** A value of the latest phrase, and by how much it is above what would make the phrase a known one. */
export interface Misfit {
  age: number;
  deviation: number;
  /** Changing another value would do as well. */
  ambiguous: boolean;
}

/**
 * For series that switch between a few short sequences, as 1 2 3 and 2 4 5: the distance from the latest phrase
 * of three values to the nearest earlier one. To the forest, a shingle with one wrong step looks like a rare order of right ones.
 */
export class Recall {
  private distance = 0;
  private value = 0;
  private active = false;
  private strange = false;
  /** Oldest first. */
  private readonly values = new Float32Array(REMEMBERED);
  private readonly tails: PeaksOverThreshold;
  private readonly state = { count: 0, repeats: 0, phrases: 0, strangers: 0 };

  constructor(horizon: number) {
    this.tails = new PeaksOverThreshold(1, horizon);
  }

  get parts(): Part[] {
    return [this.state, this.values, ...this.tails.parts];
  }

  /** `sigma` is the series' standard deviation. A `smooth` series is left to its forecast. */
  score(value: number, sigma: number, smooth: boolean): number {
    const { state, values } = this;
    this.value = Math.fround(value);
    this.active = !smooth && state.count >= FIRST_PHRASE && state.repeats < IDLE;
    if (!this.active) return 0;
    const [first, second] = [values[REMEMBERED - 2], values[REMEMBERED - 1]];
    let nearest = Infinity;
    for (let at = Math.max(REMEMBERED - state.count, 0) + 2; at < REMEMBERED && nearest > 0; at++) {
      const distance =
        Math.abs(values[at] - this.value) +
        Math.abs(values[at - 1] - second) +
        Math.abs(values[at - 2] - first);
      if (distance < nearest) nearest = distance;
    }
    this.distance = nearest;
    this.strange = nearest > STRANGE * sigma;
    if (state.phrases < FIRST_PHRASE || state.strangers > MOST_STRANGERS) return 0;
    return this.tails.score(0, nearest, 0, CLOSE * sigma, 0);
  }

  /** Frees each value of the phrase in turn, and blames the one without which the phrase is best known. */
  misfit(): Misfit {
    const { values, state } = this;
    const phrase = [this.value, values[REMEMBERED - 1], values[REMEMBERED - 2]];
    const repairs = phrase.map((actual, age) => {
      const best = { age, deviation: 0, distance: Infinity };
      for (let at = Math.max(REMEMBERED - state.count, 0) + 2; at < REMEMBERED - 2; at++) {
        const distance = phrase.reduce(
          (sum, value, i) => sum + (i === age ? 0 : Math.abs(values[at - i] - value)),
          0,
        );
        if (distance <= best.distance)
          [best.distance, best.deviation] = [distance, actual - values[at - age]];
      }
      return best;
    });
    const [{ age, deviation, distance }, second] = repairs.sort((a, b) => a.distance - b.distance);
    return { age, deviation, ambiguous: second.distance - distance < this.distance / 4 };
  }

  learn(): void {
    const { state, values, tails } = this;
    state.repeats +=
      (Number(this.value === values[REMEMBERED - 1]) - state.repeats) / Math.min(++state.count, REMEMBERED);
    values.copyWithin(0, 1);
    values[REMEMBERED - 1] = this.value;
    if (!this.active) return;
    state.strangers += (Number(this.strange) - state.strangers) / Math.min(++state.phrases, REMEMBERED);
    tails.observe(0, this.distance);
    tails.advance(false);
  }
}
