import { MINUTE } from '../../../common/duration';
import { clamp, clip, LARGEST, modulo } from '../arithmetic';
import type { Part } from '../state/fields';

const MIN_SLOT_MS = 5 * MINUTE;
const SMOOTHING_MS = 30 * MINUTE;
/** A slot is the mean of about this many of its latest visits. */
const VISITS = 6;
/** Slots within this many standard errors of each other are smoothed together. */
const ALIKE = 3;

/** A slot's mark: its visits, how many outliers it has seen in a row, and on which side. 0 is never visited. */
const VISIT_BITS = 0x0f;
const STRIKE = 0x10;
const STRIKE_BITS = 0x30;
const ABOVE = 0x40;

/** Fields of a waiting visit. */
const TURN = 0;
const SUM = 1;
const ERROR = 2;
const COUNT = 3;
const TOLERANCE = 4;
const PLAIN = 5;
const FIELDS = 6;

/**
 * The usual value at each time of the day or week, in slots of five minutes or more. A visit waits until the
 * smoothing has passed its slot, so that a forecast rests on earlier days alone.
 */
export class Profile {
  /** The results of `read`: the slot's own mean, and what of it can be believed. */
  own = 0;
  trusted = 0;
  private slot = 0;
  private readonly slotMs: number;
  private readonly reach: number;
  private readonly means: Float32Array;
  private readonly marks: Uint8Array;
  private readonly waiting: Float64Array;

  /** A slot takes on an outlier that comes `repeats` times in a row. */
  constructor(
    readonly periodMs: number,
    intervalMs: number,
    readonly repeats: number,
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
    const { means, marks } = this;
    const slots = means.length;
    const slot = (this.slot = modulo(Math.floor(clock / this.slotMs), slots) | 0);
    if (marks[slot] === 0) return false;
    this.own = this.trusted = means[slot];
    if ((marks[slot] & VISIT_BITS) > 1) return true;
    // A spike that was seen only once is not expected again.
    const before = slot === 0 ? slots - 1 : slot - 1;
    const after = slot === slots - 1 ? 0 : slot + 1;
    if (marks[before] === 0 || marks[after] === 0) return true;
    this.trusted = clamp(
      this.own,
      Math.min(means[before], means[after]),
      Math.max(means[before], means[after]),
    );
    return true;
  }

  /** The mean around the slot last read, of the slots that noise of this `sigma` could part from it: edges stay sharp. */
  smooth(sigma: number): number {
    const { means, marks, reach, slot, trusted } = this;
    const slots = means.length;
    const tolerance = (ALIKE * sigma) / Math.sqrt(marks[slot] & VISIT_BITS);
    let sum = trusted;
    let count = 1;
    for (let i = slot - reach; i <= slot + reach; i++) {
      const at = i < 0 ? i + slots : i >= slots ? i - slots : i;
      if (i === slot || marks[at] === 0 || Math.abs(means[at] - trusted) > tolerance) continue;
      sum += means[at];
      count++;
    }
    return sum / count;
  }

  /**
   * A value whose `error` is beyond `tolerance` is an outlier. `plain` is what a shorter rhythm expected: it
   * decides between a slot's first two visits if they disagree. True if a slot was replaced.
   */
  learn(clock: number, value: number, error: number, tolerance: number, plain: number): boolean {
    const { waiting } = this;
    const turn = Math.floor(clock / this.slotMs);
    const at = (modulo(turn, this.reach + 1) | 0) * FIELDS;
    let replaced = false;
    if (waiting[at + TURN] !== turn) {
      replaced = waiting[at + COUNT] > 0 && this.settle(at);
      waiting[at + TURN] = turn;
      waiting[at + SUM] = waiting[at + ERROR] = waiting[at + COUNT] = 0;
    }
    waiting[at + SUM] += value;
    waiting[at + ERROR] += error;
    waiting[at + COUNT]++;
    waiting[at + TOLERANCE] = tolerance;
    waiting[at + PLAIN] = plain;
    return replaced;
  }

  rescale(gain: number, offset: number): void {
    const { means, waiting } = this;
    for (let slot = 0; slot < means.length; slot++) means[slot] = clip(means[slot] * gain + offset, LARGEST);
    // The waiting visits were judged against the old level.
    waiting.fill(0);
  }

  private settle(at: number): boolean {
    const { means, marks, waiting } = this;
    const slot = modulo(waiting[at + TURN], means.length);
    const value = waiting[at + SUM] / waiting[at + COUNT];
    const error = waiting[at + ERROR] / waiting[at + COUNT];
    const tolerance = waiting[at + TOLERANCE];
    const visits = marks[slot] & VISIT_BITS;
    const next = Math.min(visits + 1, VISITS);
    if (visits > 0 && Math.abs(error) <= tolerance) {
      means[slot] += (value - means[slot]) / next;
      marks[slot] = next;
      return false;
    }
    const side = error > 0 ? ABOVE : 0;
    const strikes = ((marks[slot] & ABOVE) === side ? marks[slot] & STRIKE_BITS : 0) + STRIKE;
    const plain = waiting[at + PLAIN];
    const likelier = visits === 1 && Math.abs(value - plain) < Math.abs(means[slot] - plain);
    if (visits === 0 || likelier || strikes >= this.repeats * STRIKE) {
      means[slot] = visits > 1 ? means[slot] + error : value;
      marks[slot] = Math.min(Math.max(visits, 1), 2);
      return visits > 0;
    }
    // What was expected stands in for the outlier, so that the slot keeps up with a trend.
    means[slot] += (value - error - means[slot]) / next;
    marks[slot] = visits | strikes | side;
    return false;
  }
}
