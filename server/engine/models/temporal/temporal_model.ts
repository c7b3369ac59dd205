import type { Cell } from '../../buckets/cell';
import { ByteReader, ByteWriter } from '../../state/bytes';
import { Counters } from '../../functions/counters';
import type { Plan } from '../../plan';
import type { Reading } from '../../rules/rulebook';
import { TimeShifts } from '../../rules/time_shifts';
import { influencersOfAmount } from '../../causes/influencers';
import { Shares } from '../../causes/shares';
import { SeriesModel } from './series_model';
import type { Verdict } from './verdict';
import { mayLearn, mayReport, type Judgement, type Model, type ModelStep } from '../model';
import { addAnomaly, leadingMeasure, seriesResult, unscoredResult } from '../series_result';

/** Format 1 has no time shifts. */
const FORMAT = 2;

/** The last model that was trained on zeros, saved: entities that arrive together start from copies of it. */
const lastQuiet = new WeakMap<Plan, { time: number; zeros: number; saved: Uint8Array }>();

function quietModel(plan: Plan, time: number, zeros: number): SeriesModel {
  const { settings } = plan;
  const last = lastQuiet.get(plan);
  if (last?.time === time && last.zeros === zeros) return SeriesModel.restore(settings, last.saved);
  const model = new SeriesModel(settings);
  const values = plan.measures.map(() => 0);
  for (let at = time - zeros * settings.intervalMs; at < time; at += settings.intervalMs) {
    model.commit(at, values, model.assess(at, values), { learn: true, report: true });
  }
  lastQuiet.set(plan, { time, zeros, saved: model.save() });
  return model;
}

function readingOf({ turn, subject }: ModelStep, values: number[], verdict: Verdict, lead: number): Reading {
  return {
    time: turn.time,
    values: subject.values,
    featureId: turn.plan.measures[lead].feature.id,
    actual: values[lead],
    typical: verdict.scored ? verdict.expected[lead] : NaN,
  };
}

/** A series against its own past. */
export class TemporalModel implements Model {
  private series: SeriesModel;
  /** The last real value of each measure, for imputation. */
  private readonly previous: number[];
  /** For each measure, who usually makes it up. Empty without influencers. */
  private readonly shares: Shares[];
  private readonly counters: Counters;
  private readonly shifts: TimeShifts;

  constructor(plan: Plan, saved?: Uint8Array) {
    const reader = saved && new ByteReader(saved);
    const format = reader?.version('series', FORMAT);
    this.shifts = new TimeShifts(format === 1 ? undefined : reader?.f64s());
    this.previous = reader ? [...reader.f64s()] : plan.measures.map(() => NaN);
    this.shares =
      plan.parted.length > 0 ? plan.measures.map(() => new Shares(plan.parted.length, reader)) : [];
    this.counters = new Counters(plan, reader);
    this.series = reader
      ? SeriesModel.restore(plan.settings, reader.bytes())
      : new SeriesModel(plan.settings);
  }

  get updates(): number {
    return this.series.updates;
  }

  get bytes(): number {
    return this.shares.reduce(
      (bytes, shares) => bytes + shares.bytes,
      this.series.bytes + this.counters.bytes,
    );
  }

  step(step: ModelStep): Judgement {
    const { plan, time, interim } = step.turn;
    const cell: Cell | undefined = step.cells[0];
    if (step.zeros > 0) {
      this.series.release();
      this.series = quietModel(plan, time, step.zeros);
    }
    const problem = cell && this.counters.settle(step.turn, cell);
    const observed = plan.measures.map((measure) => cell?.read(measure) ?? NaN);
    const { values, imputed } = this.fill(plan, observed, cell === undefined);
    if (values.every(Number.isNaN))
      return { results: problem ? [unscoredResult(step, problem)] : [], tests: 0 };

    const weights = plan.measures.map((measure) => cell?.weight(measure) ?? NaN);
    const shift = this.shifts.take(step, () => {
      const unshifted = this.series.assess(time, values, weights);
      return readingOf(step, values, unshifted, leadingMeasure(values, unshifted));
    });
    if (shift !== 0) this.series.shiftClock(shift);
    const verdict = this.series.assess(time, values, weights);
    if (shift !== 0 && interim) this.series.shiftClock(-shift);
    const result = seriesResult(step, values, imputed, verdict);
    const lead = leadingMeasure(values, verdict);
    const measure = plan.measures[lead];
    const reading = readingOf(step, values, verdict, lead);
    const unfinished =
      interim && (measure.zeroWhenEmpty || measure.computation.additive) && reading.actual < reading.typical;
    if (unfinished) result.anomaly_score = 0;
    const report = verdict.anomalous
      ? !unfinished && mayReport(step, this.cause(reading, verdict, lead))
      : step.allowed.report;
    if (verdict.anomalous && report) {
      // A cause in an earlier interval is not among this interval's rows.
      const suspect = verdict.past ? undefined : { measure, ...reading, shares: this.shares[lead] };
      addAnomaly(
        result,
        step.turn,
        { values, verdict, lead },
        influencersOfAmount(plan, step.subject.values, cell, suspect),
      );
    }
    if (!interim) {
      const learn = mayLearn(step, reading);
      this.series.commit(time, values, verdict, { learn, report }, weights);
      if (learn && cell) this.remember(plan, cell, observed, verdict);
    }
    return { results: [result], tests: verdict.scored ? 1 : 0 };
  }

  save(): Uint8Array {
    const writer = new ByteWriter().version(FORMAT).f64s(this.shifts.save()).f64s(this.previous);
    for (const shares of this.shares) shares.save(writer);
    this.counters.save(writer);
    return writer.bytes(this.series.save()).finish();
  }

  release(): void {
    this.series.release();
  }

  /** Imputation, where it is asked for, comes before the 0 of an empty interval. A counter's restart is not empty. */
  private fill(plan: Plan, observed: number[], empty: boolean): { values: number[]; imputed?: boolean[] } {
    const { imputation } = plan.config.model;
    const imputed = imputation && observed.map(() => false);
    const values = plan.measures.map(({ feature, zeroWhenEmpty }, m) => {
      if (!Number.isNaN(observed[m])) return observed[m];
      const natural = zeroWhenEmpty ? 0 : NaN;
      if (!imputed || ((zeroWhenEmpty || feature.function === 'rate') && !empty)) return natural;
      const filled = { zero: 0, previous: this.previous[m], fixed: feature.fill ?? NaN }[imputation];
      imputed[m] = !Number.isNaN(filled);
      return imputed[m] ? filled : natural;
    });
    return { values, imputed };
  }

  private cause(reading: Reading, { past }: Verdict, lead: number): Reading {
    return past ? { ...reading, actual: past.values[lead], typical: past.expected[lead] } : reading;
  }

  private remember(plan: Plan, cell: Cell, observed: number[], verdict: Verdict): void {
    plan.measures.forEach((measure, m) => {
      if (Number.isNaN(observed[m])) return;
      this.previous[m] = observed[m];
      if (measure.computation.additive && !verdict.anomalous)
        this.shares[m]?.learn(cell, measure, observed[m]);
    });
  }
}
