import { clamp, clip, modulo } from './arithmetic';
import type { Part } from './state';

const MIN_SLOT_MS = 300_000;
const SMOOTHING_MS = 1_800_000;
/** A slot is the mean of about this many of its latest visits. */
const VISITS = 8;

/** A slot's mark: its visits, how many outliers it has seen in a row, and on which side. 0 is never visited. */
const VISIT_BITS = 0x0f;
const STRIKE = 0x10;
const STRIKE_BITS = 0x30;
const ABOVE = 0x40;

/** Fields of a waiting visit. */
const TURN = 0;
const SUM = 1;
const COUNT = 2;
const TOLERANCE = 3;
const PLAIN = 4;
const FIELDS = 5;

/**
 * The usual value at each time of the day or week, in slots of five minutes or more. A visit waits until the
 * smoothing has passed its slot, so that a forecast rests on earlier days alone.
 */
export class Profile {
  /** The results of `read`: the slot's own mean, and the mean of the slots around it. */
  sharp = 0;
  smooth = 0;
  private readonly slotMs: number;
  private readonly reach: number;
  private readonly means: Float32Array;
  private readonly marks: Uint8Array;
  private readonly waiting: Float64Array;

  /** A slot takes on an outlier that comes `repeats` times in a row. */
  constructor(
    readonly periodMs: number,
    intervalMs: number,
    private readonly repeats: number,
  ) {
    const slots = Math.floor(periodMs / (intervalMs * Math.ceil(MIN_SLOT_MS / intervalMs)));
    this.slotMs = periodMs / slots;
    this.reach = clamp(Math.round(SMOOTHING_MS / this.slotMs), 1, 6);
    this.means = new Float32Array(slots);
    this.marks = new Uint8Array(slots);
    this.waiting = new Float64Array((this.reach + 1) * FIELDS);
  }

  get parts(): Part[] {
    return [this.means, this.marks, this.waiting];
  }

  /** False if this slot was never visited. */
  read(clock: number): boolean {
    const { means, marks, reach } = this;
    const slots = means.length;
    const slot = modulo(Math.floor(clock / this.slotMs), slots) | 0;
    if (marks[slot] === 0) return false;
    let sum = 0;
    let known = 0;
    for (let i = slot - reach; i <= slot + reach; i++) {
      const at = i < 0 ? i + slots : i >= slots ? i - slots : i;
      if (marks[at] === 0) continue;
      sum += means[at];
      known++;
    }
    this.sharp = means[slot];
    this.smooth = sum / known;
    return true;
  }

  /**
   * A value further than `tolerance` from its slot is an outlier. `plain` is what a shorter rhythm expected: it
   * decides between a slot's first two visits if they disagree. True if a slot was replaced.
   */
  learn(clock: number, value: number, tolerance: number, plain: number): boolean {
    const { waiting } = this;
    const turn = Math.floor(clock / this.slotMs);
    const at = (modulo(turn, this.reach + 1) | 0) * FIELDS;
    let replaced = false;
    if (waiting[at + TURN] !== turn) {
      replaced = waiting[at + COUNT] > 0 && this.settle(at);
      waiting[at + TURN] = turn;
      waiting[at + SUM] = waiting[at + COUNT] = 0;
    }
    waiting[at + SUM] += value;
    waiting[at + COUNT]++;
    waiting[at + TOLERANCE] = tolerance;
    waiting[at + PLAIN] = plain;
    return replaced;
  }

  rescale(gain: number, offset: number): void {
    const { means, waiting } = this;
    for (let slot = 0; slot < means.length; slot++) means[slot] = means[slot] * gain + offset;
    for (let at = 0; at < waiting.length; at += FIELDS) {
      waiting[at + SUM] = waiting[at + SUM] * gain + offset * waiting[at + COUNT];
      waiting[at + PLAIN] = waiting[at + PLAIN] * gain + offset;
      waiting[at + TOLERANCE] *= gain;
    }
  }

  private settle(at: number): boolean {
    const { means, marks, waiting } = this;
    const slot = modulo(waiting[at + TURN], means.length);
    const value = waiting[at + SUM] / waiting[at + COUNT];
    const error = value - means[slot];
    const tolerance = waiting[at + TOLERANCE];
    const visits = marks[slot] & VISIT_BITS;
    const next = Math.min(visits + 1, VISITS);
    if (visits > 0 && Math.abs(error) <= tolerance) {
      means[slot] += error / next;
      marks[slot] = next;
      return false;
    }
    const side = error > 0 ? ABOVE : 0;
    const strikes = ((marks[slot] & ABOVE) === side ? marks[slot] & STRIKE_BITS : 0) + STRIKE;
    const plain = waiting[at + PLAIN];
    const likelier = visits === 1 && Math.abs(value - plain) < Math.abs(means[slot] - plain);
    if (visits === 0 || likelier || strikes >= this.repeats * STRIKE) {
      means[slot] = value;
      marks[slot] = 1;
      return visits > 0;
    }
    means[slot] += clip(error, tolerance) / VISITS;
    marks[slot] = visits | strikes | side;
    return false;
  }
}
