import { clamp, LARGEST } from '../arithmetic';
import { ALARMING } from './combine';
import type { TailParameters } from './parameters';

/** Fewer blocks say nothing of a tail. With so few, the usual peak is taken to be twice what they show. */
const FEWEST = 4;

/** Of normal noise: the upper quartile of full blocks' maxima over the lower. */
const NORMAL_SCATTER = 1.25;
/** A series whose record is this many times its usual peak is all but silent, and is measured by its record too. */
const SPARSE = 30;
/** Scaled up, a young series' usual peak is at most this many times what its highest suggests. */
const HEADROOM = 1.1;
/** Short blocks are many, so the usual peak is taken anew only after this many of them. */
const SHORT_BLOCKS = 8;

/** The value that `share` of these are above. */
function upperQuantile(sorted: Float32Array, share: number): number {
  const rank = (1 - share) * (sorted.length - 1);
  const below = Math.floor(rank);
  return sorted[below] + (rank - below) * (sorted[Math.ceil(rank)] - sorted[below]);
}

/**
 * How high a statistic usually peaks, by the method of block maxima (Gumbel, 1958). A quantile of the maxima is not
 * moved by a few incidents, however large or long, while spikes that come in many blocks set it. A young series has
 * short blocks, which are merged in pairs as it ages.
 */
export class Tail {
  readonly state;
  private readonly longest: number;

  constructor(
    intervalMs: number,
    private readonly parameters: TailParameters,
  ) {
    this.longest = clamp(parameters.blockMs / intervalMs, ...parameters.block);
    this.state = {
      /** Oldest first. */
      maxima: new Float32Array(parameters.blocks),
      blocks: 0,
      /** The length of a block, and how much of the next one has been seen, with its maximum so far. */
      length: 1,
      seen: 0,
      maximum: 0,
      /** The usual peak of a full block, and the highest but one, which a single incident does not set. */
      usual: 0,
      record: 0,
      /** From 1 up: how much further than its usual peak a long tail reaches. */
      weight: 1,
    };
  }

  get isKnown(): boolean {
    return this.state.blocks >= FEWEST;
  }

  /** What a statistic pays for its long tail, and for the record's lead over `peak` to the power `caution`. */
  costOver(peak: number, caution: number): number {
    const { record, weight } = this.state;
    return caution > 0 && record > peak ? weight * (record / peak) ** caution : weight;
  }

  /** What is left of a `strength` above 1 where earlier peaks were as large as `size`, or far larger. */
  discounted(strength: number, size: number): number {
    const { maxima, blocks, usual, record } = this.state;
    let larger = 0;
    for (let i = 0; i < blocks; i++) larger += Number(maxima[i] > this.parameters.dwarfs * size);
    const most = record > SPARSE * usual ? ALARMING * (1 + (2 * size) / record) : Infinity;
    return Math.max(1, Math.min(strength, most) / Math.sqrt(Math.max(larger, 1)));
  }

  learn(size: number): void {
    const { state } = this;
    if (size > state.maximum) state.maximum = Math.min(size, 1e4 * LARGEST);
    if (++state.seen >= state.length) this.endBlock();
  }

  /** Starts as if `intervals` had been seen, whose blocks had these maxima by their rank from 0. */
  adopt(intervals: number, maximumAt: (rank: number) => number): void {
    const { state } = this;
    while (2 * state.length <= this.longest && intervals >= state.length * this.parameters.youngBlocks)
      state.length *= 2;
    state.blocks = clamp(Math.floor(intervals / state.length), FEWEST, state.maxima.length - 1);
    // Stepping through the ranks keeps the highest from all being recent, or all old.
    const order = Array.from({ length: state.blocks }, (_, rank) => rank).sort(
      (a, b) => (a % 4) - (b % 4) || a - b,
    );
    state.maxima.set(order.map(maximumAt));
    this.fit();
  }

  forget(): void {
    Object.assign(this.state, { blocks: 0, length: 1, seen: 0, maximum: 0 });
  }

  private endBlock(): void {
    const { state } = this;
    const { maxima } = state;
    if (state.blocks === maxima.length) maxima.copyWithin(0, 1);
    else state.blocks++;
    maxima[state.blocks - 1] = state.maximum;
    state.maximum = state.seen = 0;
    if (state.blocks >= this.parameters.youngBlocks && 2 * state.length <= this.longest) {
      state.blocks >>= 1;
      state.length *= 2;
      for (let i = 0; i < state.blocks; i++) maxima[i] = Math.max(maxima[2 * i], maxima[2 * i + 1]);
    }
    if (state.length >= SHORT_BLOCKS || state.blocks < 2 * SHORT_BLOCKS || state.blocks % SHORT_BLOCKS === 0)
      this.fit();
  }

  private fit(): void {
    const { state, longest } = this;
    const { maxima, blocks, length } = state;
    const { spoiled, recent, lately, precedent, lead, growth, least } = this.parameters;
    const sorted = maxima.slice(0, blocks).sort();
    const highest = sorted[blocks - 1];
    state.record = sorted[Math.max(blocks - 2, 0)];
    state.usual = 0;
    if (highest === 0) return;
    const floor = least * state.record;
    const always = upperQuantile(sorted, spoiled);
    const latest = upperQuantile(maxima.slice(Math.max(0, blocks - recent), blocks).sort(), spoiled) + floor;
    const bulk = Math.max(lately * latest, lately * always, Math.sqrt(latest * (always + floor)));
    // Short blocks have lower peaks than full ones: by a power of their length, the higher the longer the tail is.
    const scatter = always / upperQuantile(sorted, 1 - spoiled);
    const power = clamp(Math.log(scatter) / 2 || Infinity, ...growth);
    state.weight =
      2 * length > longest ? clamp(scatter / NORMAL_SCATTER || 1, 1, 2) ** this.parameters.weight : 1;
    const seen = blocks * length;
    const bound = HEADROOM * highest * Math.max(1, longest / (spoiled * seen)) ** growth[0];
    const grown = Math.min(bulk * (longest / length) ** power, bound) * (1 + FEWEST / seen);
    state.usual = grown * clamp(highest / grown, 1, lead) ** precedent;
  }
}
