import type { Feature } from '../../../common/analysis';
import { historyLength, leastHistory } from '../../../common/forecaster';
import type { SeriesResult } from '../../../common/result';
import { Counters } from '../functions/counters';
import { COMPUTATIONS } from '../functions/table';
import type { Plan } from '../plan';
import type { History } from '../projection/history';
import { ByteReader, ByteWriter } from '../state/bytes';
import type { Judgement, Model, ModelStep } from './model';
import { unscoredResult } from './series_result';

const FORMAT = 1;
const SPARE = 256;
const BYTES = Float64Array.BYTES_PER_ELEMENT;

export const NO_VALUE = 'No data in this interval.';

const histories = new WeakMap<SeriesResult, History>();

/** For a forecaster's result: its series up to and with that interval, once there is enough to forecast from. */
export function historyAt(result: SeriesResult): History | undefined {
  return histories.get(result);
}

export function countsEvents(feature: Feature): boolean {
  return Boolean(COMPUTATIONS[feature.function].whole);
}

/** A forecaster's model: the series' recent values. Whoever takes its results decides which to forecast from. */
export class HistoryModel implements Model {
  updates = 0;
  /** The end of the last interval. */
  private end = NaN;
  /** A window that slides over its buffer. Nothing is overwritten, so earlier windows stay true without a copy. */
  private values = new Float64Array(0);
  private readonly counters: Counters;

  constructor(plan: Plan, saved?: Uint8Array) {
    const reader = saved && new ByteReader(saved);
    if (reader) {
      reader.version('history', FORMAT);
      [this.updates, this.end, this.values] = [reader.uint(), reader.f64(), Float64Array.from(reader.f64s())];
    }
    this.counters = new Counters(plan, reader);
  }

  get bytes(): number {
    return BYTES * (this.values.length + SPARE) + this.counters.bytes;
  }

  step(step: ModelStep): Judgement {
    const { plan, time, interim } = step.turn;
    const { interval_ms: intervalMs, forecast, model } = plan.config;
    if (interim || !forecast) return { results: [], tests: 0 };
    const kept = historyLength(intervalMs, leastHistory(forecast, model.history));
    for (let zero = 0; zero < step.zeros; zero++) this.append(0, kept);
    const skipped = Math.min((time - this.end) / intervalMs, kept);
    for (let gap = 0; gap < skipped; gap++) this.append(NaN, kept);

    const problem = step.cells[0] && this.counters.settle(step.turn, step.cells[0]);
    const { value, imputed } = this.read(step);
    this.append(step.allowed.learn ? value : NaN, kept);
    this.end = time + intervalMs;

    const { feature } = plan.measures[0];
    const result = unscoredResult(step, problem ?? NO_VALUE);
    if (!Number.isNaN(value)) {
      result.error = undefined;
      result.feature_data = [{ feature_id: feature.id, feature_name: feature.name, data: value }];
      if (model.imputation) result.feature_imputed = [{ feature_id: feature.id, imputed }];
    }
    if (this.updates >= plan.warmUp) result.confidence = this.filledShare(plan.warmUp);
    if (result.confidence > 0) {
      const { values } = this;
      const start = this.end - values.length * intervalMs;
      const counts = countsEvents(feature);
      histories.set(result, { start, intervalMs, timeZone: model.time_zone, values, counts });
    }
    return { results: [result], tests: 0 };
  }

  save(): Uint8Array {
    const writer = new ByteWriter().version(FORMAT).uint(this.updates).f64(this.end).f64s(this.values);
    this.counters.save(writer);
    return writer.finish();
  }

  /** As for a detector: imputation comes before the 0 of an empty interval, and a counter's restart is not empty. */
  private read({ turn: { plan }, cells: [cell] }: ModelStep): { value: number; imputed: boolean } {
    const [measure] = plan.measures;
    const { feature, zeroWhenEmpty } = measure;
    const { imputation } = plan.config.model;
    const observed = cell?.read(measure) ?? NaN;
    if (!Number.isNaN(observed)) return { value: observed, imputed: false };
    const natural = { value: zeroWhenEmpty ? 0 : NaN, imputed: false };
    if (!imputation || (cell && (zeroWhenEmpty || feature.function === 'rate'))) return natural;
    const filled = { zero: 0, previous: this.values.findLast(Number.isFinite), fixed: feature.fill }[
      imputation
    ];
    return filled === undefined ? natural : { value: filled, imputed: true };
  }

  private filledShare(intervals: number): number {
    const recent = this.values.subarray(-intervals);
    return recent.reduce((filled, value) => filled + Number(!Number.isNaN(value)), 0) / recent.length;
  }

  private append(value: number, kept: number): void {
    let values = this.values.subarray(Math.max(0, this.values.length + 1 - kept));
    if (values.byteOffset + values.byteLength === values.buffer.byteLength) {
      const roomier = new Float64Array(values.length + SPARE);
      roomier.set(values);
      values = roomier.subarray(0, values.length);
    }
    this.values = new Float64Array(values.buffer, values.byteOffset, values.length + 1);
    this.values[values.length] = value;
    if (!Number.isNaN(value)) this.updates++;
  }
}
