import { DAY, MINUTE, WEEK } from '../../../../common/duration';
import { CLOCK_SLOT } from '../../functions/table';
import type { Plan } from '../../plan';
import { modulo } from '../../arithmetic';
import { localTime } from '../../../../common/time/local_time';
import type { Habit } from '../habit_model';

/** How far people stray from their usual times: the standard deviation of the kernel. */
const STRAY = 50 * MINUTE;
/** The epoch fell on a Thursday. */
const WEEKDAYS = ['Thursday', 'Friday', 'Saturday', 'Sunday', 'Monday', 'Tuesday', 'Wednesday'];

/** By distance in slots. */
const KERNEL = Array.from({ length: WEEK / CLOCK_SLOT / 2 + 1 }, (_, slots) =>
  Math.exp(-(((slots * CLOCK_SLOT) / STRAY) ** 2) / 2),
);

/** The times of the day, or of the week, at which events happen in the detector's time zone. */
export class Clock implements Habit {
  readonly period: number;
  private readonly timeZone: string;
  private readonly weights: Float32Array;

  constructor(plan: Plan, saved: number[][] = []) {
    this.period = plan.measures[0].feature.function === 'time_of_week' ? WEEK : DAY;
    this.timeZone = plan.settings.timeZone;
    this.weights = new Float32Array(this.period / CLOCK_SLOT);
    for (const [slot, weight] of saved) this.weights[slot] = weight;
  }

  get bytes(): number {
    return 500 + this.weights.byteLength;
  }

  probability(time: number): number {
    const { weights } = this;
    const slot = this.slotOf(time);
    let [near, total, gap] = [0, 0, weights.length / 2];
    for (let other = 0; other < weights.length; other++) {
      if (weights[other] === 0) continue;
      const apart = Math.abs(other - slot);
      const distance = Math.min(apart, weights.length - apart);
      near += weights[other] * KERNEL[distance];
      total += weights[other];
      gap = Math.min(gap, distance);
    }
    // Even events at random times leave a gap this wide around a time, with this chance.
    const byChance = gap > 0 ? (1 - (2 * gap - 1) / weights.length) ** total : 1;
    return Math.max(near / total, byChance);
  }

  /** In seconds from midnight, or from Thursday's midnight. */
  actual(time: number): number[] {
    return [Math.floor(this.phaseOf(time) / 1000)];
  }

  /** The middle of the busiest 45 minutes. */
  typical(): number[] {
    const { weights } = this;
    let [busiest, most] = [0, 0];
    for (let slot = 0; slot < weights.length; slot++) {
      if (weights[slot] === 0) continue;
      const around =
        weights[(slot || weights.length) - 1] + weights[slot] + weights[(slot + 1) % weights.length];
      if (around > most) [busiest, most] = [slot, around];
    }
    return [((busiest + 0.5) * CLOCK_SLOT) / 1000];
  }

  sentence(subject: string, time: number): string {
    const [actual, typical] = [this.phaseOf(time), this.typical()[0] * 1000].map((phase) => {
      const day = this.period === WEEK ? `on a ${WEEKDAYS[Math.floor(phase / DAY)]} ` : '';
      return `${day}at ${new Date(phase).toISOString().slice(11, 16)}`;
    });
    return `${subject} came ${actual}, far from the usual times, which peak ${typical}`;
  }

  learn(time: number): void {
    this.weights[this.slotOf(time)]++;
  }

  halve(): void {
    this.weights.forEach((weight, slot) => (this.weights[slot] = weight < 0.1 ? 0 : weight / 2));
  }

  shift(ms: number): void {
    const { weights } = this;
    const slots = Math.sign(ms) * Math.round(Math.abs(ms) / CLOCK_SLOT);
    weights.set(weights.map((_, slot) => weights[modulo(slot + slots, weights.length)]));
  }

  save(): number[][] {
    return [...this.weights.entries()].filter(([, weight]) => weight > 0);
  }

  private phaseOf(time: number): number {
    return modulo(localTime(time, this.timeZone), this.period);
  }

  private slotOf(time: number): number {
    return Math.floor(this.phaseOf(time) / CLOCK_SLOT);
  }
}
