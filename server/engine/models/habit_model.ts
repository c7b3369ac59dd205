import { WEEK } from '../../../common/duration';
import type { Subtotal } from '../buckets/cell';
import { packState, unpackState } from '../state/json_state';
import { Incidents, type Oddity, type SavedIncidents } from '../incidents/oddities';
import { mayLearn, mayReport, type Judgement, type Model, type ModelStep } from './model';
import type { Plan } from '../plan';
import { influencersOfEvents } from '../causes/influencers';
import { TimeShifts } from '../rules/time_shifts';
import { scoreOf } from '../scores/grade';
import { nameOf } from '../scores/sentence';

const FORMAT = 1;
/** Old events lose half of their weight once both have passed. */
const HALF_LIFE = { time: 8 * WEEK, updates: 256 };

/** When, or where, events usually happen. A mark is one time or place, as its tally gives it. */
export interface Habit {
  /** How long a model must have watched before it can judge. */
  readonly period: number;
  readonly bytes: number;
  probability(mark: number): number;
  actual(mark: number): number[];
  typical(): number[];
  sentence(subject: string, mark: number): string;
  learn(mark: number): void;
  halve(): void;
  /** From now on, the usual times come `ms` sooner. The opposite shift undoes that exactly. */
  shift?(ms: number): void;
  save(): number[][];
}

interface Saved {
  updates: number;
  first?: number;
  halved: [time: number, updates: number];
  habit: number[][];
  incidents: SavedIncidents;
  /** Absent in what was saved before there were time shifts. */
  shifts?: number[];
}

/** Judges each cell by its most unusual time or place. Members of a population share one habit. */
export class HabitModel implements Model {
  updates: number;
  private first?: number;
  private halved: Saved['halved'];
  private readonly habit: Habit;
  private readonly incidents: Incidents;
  private readonly shifts: TimeShifts;

  constructor(plan: Plan, kind: new (plan: Plan, saved?: number[][]) => Habit, bytes?: Uint8Array) {
    const saved = bytes && unpackState<Saved>('habit', FORMAT, bytes);
    this.updates = saved?.updates ?? 0;
    this.first = saved?.first;
    this.halved = saved?.halved ?? [0, 0];
    this.habit = new kind(plan, saved?.habit);
    this.incidents = new Incidents(saved?.incidents);
    this.shifts = new TimeShifts(saved?.shifts);
  }

  get bytes(): number {
    return this.habit.bytes;
  }

  step(step: ModelStep): Judgement {
    const { habit } = this;
    const { plan, time, interim } = step.turn;
    const shift = this.shifts.take(step, () => {
      const mark = step.cells.at(0)?.tallies[0].values().at(0);
      return {
        time,
        values: step.subject.values,
        featureId: plan.measures[0].feature.id,
        actual: mark === undefined ? NaN : habit.actual(mark)[0],
        typical: this.updates >= plan.warmUp ? habit.typical()[0] : NaN,
      };
    });
    if (shift !== 0) habit.shift?.(shift);
    const judgement = this.judge(step);
    if (shift !== 0 && interim) habit.shift?.(-shift);
    return judgement;
  }

  private judge(step: ModelStep): Judgement {
    const { habit } = this;
    const { plan, time } = step.turn;
    const [measure] = plan.measures;
    const scored = this.updates >= plan.warmUp && time - (this.first ?? time) >= habit.period;
    const chances = plan.analysis.over ? step.peers : 1;
    const probabilityOf = (mark: number): number => (scored ? habit.probability(mark) * chances : 1);
    const isUnusual = (probability: number): boolean => scoreOf(probability) > plan.threshold;
    const holdsUnusual = (part: Subtotal): boolean =>
      part.tallies[0].values().map(probabilityOf).some(isUnusual);
    const typical = scored ? habit.typical() : [NaN];
    const oddities: Oddity[] = [];
    const learnable: number[][] = [];
    for (const cell of step.cells) {
      const marks = cell.tallies[0].values();
      if (marks.length === 0) continue;
      const probabilities = marks.map(probabilityOf);
      const probability = probabilities.reduce((a, b) => Math.min(a, b));
      const mark = marks[probabilities.indexOf(probability)];
      const actual = habit.actual(mark);
      const reading = {
        time,
        values: cell.values,
        featureId: measure.feature.id,
        actual: actual[0],
        typical: typical[0],
      };
      if (mayLearn(step, reading)) learnable.push(marks);
      if (!isUnusual(probability) || !mayReport(step, reading)) continue;
      const last = plan.splits.length - 1;
      const subject =
        last < 0
          ? 'an event'
          : `an event of ${nameOf(step.turn, { name: plan.splits[last], value: cell.values[last] })}`;
      const influencers = influencersOfEvents(plan, cell, holdsUnusual);
      const sentence = habit.sentence(subject, mark);
      oddities.push({
        cell,
        measure,
        probability,
        actual,
        typical,
        sentence,
        influencers,
        updates: this.updates,
      });
    }
    if (learnable.length > 0) this.learn(time, learnable.flat());
    return {
      results: this.incidents.report(step.turn, oddities),
      tests: scored ? step.cells.length / chances : 0,
    };
  }

  save(): Uint8Array {
    const { updates, first, halved } = this;
    const state: Saved = {
      updates,
      first,
      halved,
      habit: this.habit.save(),
      incidents: this.incidents.save(),
      shifts: this.shifts.save(),
    };
    return packState(FORMAT, state);
  }

  private learn(time: number, marks: number[]): void {
    if (this.first === undefined) [this.first, this.halved] = [time, [time, 0]];
    if (time - this.halved[0] >= HALF_LIFE.time && this.updates - this.halved[1] >= HALF_LIFE.updates) {
      this.habit.halve();
      this.halved = [time, this.updates];
    }
    for (const mark of marks) this.habit.learn(mark);
    this.updates++;
  }
}
