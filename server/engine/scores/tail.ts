import { clamp, LARGEST, power } from '../arithmetic';
import { Ranking } from '../order_statistics';
import { ALARMING } from './combine';
import type { TailParameters } from './parameters';

/** Fewer blocks say nothing of a tail. With so few, the usual peak is taken to be twice what they show. */
const FEWEST = 4;

/** Of normal noise: the upper quartile of full blocks' maxima over the lower. */
const NORMAL_SCATTER = 1.25;
/** A series whose record is this many times its usual peak is all but silent, and is measured by its record too. */
const SPARSE = 30;
/** Scaled up, a young series' usual peak is at most this many times what its highest suggests. */
const HEADROOM = 1.14;
/** Unless it wanders: then the mean step between maxima is below this share of their quartiles' distance, not 0.8. */
const WANDERING = 0.55;
const NONE: Float32Array = new Float32Array(0);
/** Short blocks are many, so the usual peak is taken anew only after this many of them. */
const SHORT_BLOCKS = 8;

function meanStep(maxima: Float32Array, blocks: number): number {
  let sum = 0;
  for (let i = 1; i < blocks; i++) sum += Math.abs(maxima[i] - maxima[i - 1]);
  return sum / (blocks - 1);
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
      /** Oldest first. Empty while all are 0, as those of many scorers stay. */
      maxima: NONE,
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
    return caution > 0 && record > peak ? weight * power(record / peak, caution) : weight;
  }

  /** What is left of a `strength` above 1 where earlier peaks were as large as `size`, or far larger. */
  discounted(strength: number, size: number): number {
    const { maxima, blocks, usual, record } = this.state;
    let larger = 0;
    for (let i = 0; i < Math.min(blocks, maxima.length); i++)
      larger += Number(maxima[i] > this.parameters.dwarfs * size);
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
    state.blocks = clamp(Math.floor(intervals / state.length), FEWEST, this.parameters.blocks - 1);
    // Stepping through the ranks keeps the highest from all being recent, or all old.
    const order = Array.from({ length: state.blocks }, (_, rank) => rank).sort(
      (a, b) => (a % 4) - (b % 4) || a - b,
    );
    state.maxima = new Float32Array(this.parameters.blocks);
    state.maxima.set(order.map(maximumAt));
    this.fit();
  }

  forget(): void {
    Object.assign(this.state, { blocks: 0, length: 1, seen: 0, maximum: 0 });
  }

  private endBlock(): void {
    const { state } = this;
    if (state.maximum > 0 && state.maxima.length === 0)
      state.maxima = new Float32Array(this.parameters.blocks);
    const { maxima } = state;
    const isEmpty = maxima.length === 0;
    if (state.blocks === this.parameters.blocks) maxima.copyWithin(0, 1);
    else state.blocks++;
    if (!isEmpty) maxima[state.blocks - 1] = state.maximum;
    state.maximum = state.seen = 0;
    if (state.blocks >= this.parameters.youngBlocks && 2 * state.length <= this.longest) {
      state.blocks >>= 1;
      state.length *= 2;
      if (!isEmpty)
        for (let i = 0; i < state.blocks; i++) maxima[i] = Math.max(maxima[2 * i], maxima[2 * i + 1]);
    }
    if (isEmpty) return;
    if (state.length >= SHORT_BLOCKS || state.blocks < 2 * SHORT_BLOCKS || state.blocks % SHORT_BLOCKS === 0)
      this.fit();
  }

  private fit(): void {
    const { state, longest } = this;
    const { maxima, blocks, length } = state;
    const { spoiled, recent, lately, precedent, lead, growth, least } = this.parameters;
    let highest = 0;
    let record = 0;
    for (let i = 0; i < blocks; i++) {
      if (maxima[i] <= record) continue;
      record = Math.min(highest, maxima[i]);
      highest = Math.max(highest, maxima[i]);
    }
    state.record = blocks > 1 ? record : highest;
    state.usual = 0;
    if (highest === 0) return;
    const floor = least * state.record;
    const all = new Ranking(maxima, 0, blocks);
    const always = all.quantile(1 - spoiled);
    const lower = all.quantile(spoiled);
    const isYoung = 2 * length <= longest;
    const wanders = isYoung && meanStep(maxima, blocks) < WANDERING * (always - lower);
    // One incident fills many short blocks, so all of them count as recent, unless the series is on the move.
    const since = isYoung && !wanders ? 0 : Math.max(0, blocks - recent);
    const latest = new Ranking(maxima, since, blocks).quantile(1 - spoiled) + floor;
    const bulk = Math.max(lately * latest, lately * always, Math.sqrt(latest * (always + floor)));
    // Short blocks have lower peaks than full ones: by a power of their length, the higher the longer the tail is.
    const scatter = always / lower;
    const exponent = clamp(Math.log(scatter) / 2 || Infinity, ...growth);
    state.weight = isYoung ? 1 : clamp(scatter / NORMAL_SCATTER || 1, 1, 2) ** this.parameters.weight;
    const seen = blocks * length;
    const bound = wanders
      ? Infinity
      : HEADROOM * highest * Math.max(1, longest / (spoiled * seen)) ** growth[0];
    const grown = Math.min(bulk * (longest / length) ** exponent, bound) * (1 + FEWEST / seen);
    state.usual = grown * clamp(highest / grown, 1, lead) ** precedent;
  }
}
