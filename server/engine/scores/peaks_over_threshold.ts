import { LARGEST } from '../arithmetic';
import type { Part } from '../state/fields';

/** The tail is fitted to this many of the highest peaks. A few more are kept, to take over when these expire. */
const FITTED = 16;
const KEPT = 20;
/** While the history is short, one peak is fitted for this many intervals, so that only high ones are. */
const INTERVALS_A_PEAK = 32;
/** The highest peaks count as no higher than the next: past incidents must not hide the next one. */
const TRIMMED = 3;
/** The prior on the mean excess of a peak, in units of noise, and how many peaks it is worth. */
const PRIOR_EXCESS = 0.5;
const PRIOR_PEAKS = 4;
/** The score at the foot of the tail: one interval in 200. */
const FOOT_SCORE = 2.3;
/** A peak is a precedent for a value with the weight (peak / value) ^ LIKENESS, at most 1. */
const LIKENESS = 12;
/** A peak over this many times the value was another kind of event, and counts ever less. */
const DWARFING = 2;
/** Precedents take at most this off a score, so that a blatant event is reported a second time too. */
const MAX_DISCOUNT = 1.5;
/** Unless it is a habit: this many precedents, each fading over HABIT_MEMORY intervals. */
const HABIT = 2;
const HABIT_MEMORY = 1024;
/** The widest gap among this many of the highest peaks is taken to part incidents from the rest. */
const INCIDENTS = 8;

/** Peaks are the local maxima among blocks of this many intervals, so an excursion counts once. */
const BLOCK = 8;
/** In blocks: a rise that never turns, and an excursion that never ends, still leave peaks. */
const LONGEST_RISE = 8;
const LONGEST_EXCURSION = 32;

/** The fields of one tail. Peaks are sorted from the highest. */
const BLOCK_MAX = 0;
const RISING = 1;
const RISE = 2;
const SIZE = 3;
const RANK = 4;
const EXCESS = 5;
const PEAKS = 6;
const BIRTHS = PEAKS + KEPT;
const FIELDS = BIRTHS + KEPT;

/**
 * The upper tails of some statistics, each judged against its own past by peaks over a threshold.
 *
 * Excesses over the foot of the tail are taken as exponential, of an unknown mean with a conjugate prior. That
 * predicts a Lomax law, P(excess > x) = (1 + x / sum) ^ -peaks, which is heavier the less is known and still
 * ranks values far beyond anything seen.
 */
export class PeaksOverThreshold {
  private readonly data: Float32Array;
  private readonly state = { intervals: 0 };

  /** Peaks are forgotten after `horizon` intervals. */
  constructor(
    count: number,
    private readonly horizon: number,
  ) {
    this.data = new Float32Array(count * FIELDS);
    for (let at = 0; at < this.data.length; at += FIELDS) this.data.fill(-Infinity, at, at + RISE);
  }

  get parts(): Part[] {
    return [this.data, this.state];
  }

  /**
   * -log10 of the chance of `value` or more. The statistic is usually within a few `unit` of `centre`, and moves
   * in steps of `quantum` if it is discrete: tied peaks then say little about the next step.
   */
  score(tail: number, value: number, centre: number, unit: number, quantum: number): number {
    const { data } = this;
    const at = tail * FIELDS;
    const height = value - centre;
    if (!(height > 0)) return 0;
    const rank = data[at + RANK];
    const foot = Math.max(rank > 0 ? data[at + PEAKS + rank] - centre : 2.5 * unit, unit, quantum);
    if (height <= foot) return (FOOT_SCORE * height * height) / (foot * foot);

    const peaks = Math.max(rank - TRIMMED, Math.min(rank, 1)) + PRIOR_PEAKS;
    const sum = Math.max(data[at + EXCESS] + PRIOR_PEAKS * PRIOR_EXCESS * unit, (peaks * quantum) / 2);
    const fitted = peaks * Math.log10(1 + (height - foot) / sum);
    let precedents = 0;
    let habit = 0;
    for (let i = 0; i < rank; i++) {
      const ratio = Math.max(0, data[at + PEAKS + i] - centre) / height;
      const likeness = ratio < 1 ? ratio ** LIKENESS : Math.min(1, DWARFING / ratio);
      precedents += likeness;
      habit += likeness * Math.exp((data[at + BIRTHS + i] - this.state.intervals) / HABIT_MEMORY);
    }
    const counted = -Math.log10(10 ** -fitted + precedents / (rank + 1));
    return FOOT_SCORE + Math.max(0, Math.min(counted, fitted), habit < HABIT ? fitted - MAX_DISCOUNT : 0);
  }

  observe(tail: number, value: number): void {
    const at = tail * FIELDS + BLOCK_MAX;
    if (value > this.data[at]) this.data[at] = Math.min(value, 1e4 * LARGEST);
  }

  /** Ends an interval, after its values were observed. While an excursion is `ongoing`, its peak stays open. */
  advance(ongoing: boolean): void {
    if (++this.state.intervals % BLOCK !== 0) return;
    const { data } = this;
    for (let at = 0; at < data.length; at += FIELDS) {
      const rises = data[at + BLOCK_MAX] > data[at + RISING];
      if (rises) data[at + RISING] = data[at + BLOCK_MAX];
      data[at + BLOCK_MAX] = -Infinity;
      if (++data[at + RISE] < (ongoing ? LONGEST_EXCURSION : rises ? LONGEST_RISE : 0)) continue;
      if (data[at + RISING] > -Infinity) this.addPeak(at, data[at + RISING]);
      data[at + RISING] = -Infinity;
      data[at + RISE] = 0;
    }
  }

  private addPeak(at: number, peak: number): void {
    const { data } = this;
    const { intervals } = this.state;
    // Most peaks change nothing. The list is still gone through now and then, for those that have expired.
    if (
      data[at + RANK] === FITTED &&
      data[at + SIZE] === KEPT &&
      peak < data[at + PEAKS + KEPT - 1] &&
      intervals % 64 !== 0
    )
      return;
    let size = 0;
    for (let i = 0; i < data[at + SIZE]; i++) {
      if (data[at + BIRTHS + i] < intervals - this.horizon) continue;
      data[at + PEAKS + size] = data[at + PEAKS + i];
      data[at + BIRTHS + size++] = data[at + BIRTHS + i];
    }
    let place = size;
    for (; place > 0 && data[at + PEAKS + place - 1] <= peak; place--) {
      if (place === KEPT) continue;
      data[at + PEAKS + place] = data[at + PEAKS + place - 1];
      data[at + BIRTHS + place] = data[at + BIRTHS + place - 1];
    }
    if (place < KEPT) {
      data[at + PEAKS + place] = peak;
      data[at + BIRTHS + place] = intervals;
    }
    data[at + SIZE] = Math.min(size + 1, KEPT);
    this.fit(at);
  }

  private fit(at: number): void {
    const { data } = this;

    const rank = Math.min(
      FITTED,
      data[at + SIZE] - 1,
      Math.max(3, Math.floor(this.state.intervals / INTERVALS_A_PEAK)),
    );
    const trimmed = Math.min(TRIMMED, rank - 1);
    // The i-th gap between exponential peaks, times i, is an independent draw of their mean excess (Rényi).
    let excess = 0;
    let widest = 0;
    for (let i = Math.max(trimmed, 0) + 1; i <= rank; i++) {
      const draw = i * (data[at + PEAKS + i - 1] - data[at + PEAKS + i]);
      excess += draw;
      if (i <= Math.min(INCIDENTS, rank / 2)) widest = Math.max(widest, draw);
    }
    excess -= Math.max(0, widest - (excess - widest) / 2);
    data[at + RANK] = rank;
    data[at + EXCESS] = excess;
  }
}
