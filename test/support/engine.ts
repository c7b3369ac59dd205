import { detectorSchema, type DetectorConfig, type DetectorInput } from '../../common/detector';
import { MINUTE } from '../../common/duration';
import type { AnomalyRecord, IntervalResult, SeriesResult } from '../../common/result';
import type { Row } from '../../common/row';
import { rescale } from '../../common/score';
import type { EngineOptions } from '../../server/engine/contract';
import { DetectorEngine } from '../../server/engine/detector_engine';
import { MemoryShelf } from '../../server/engine/state/memory_shelf';
import type { Random } from '../../server/engine/random';

/** A Monday at midnight. */
export const START = Date.UTC(2026, 0, 5);
export const STEP = 5 * MINUTE;

/** An analysis is written flat, as `{function: 'mean', field: 'load', by: 'host'}`, or with its `features`. */
export function configOf(analyses: any, settings: Partial<DetectorInput> = {}): DetectorConfig {
  return detectorSchema.parse({
    name: 'test',
    source: { indices: [], time_field: 'time' },
    interval_ms: STEP,
    analyses: [analyses]
      .flat()
      .map(({ function: name, field, denominator, where, unit, direction, features, ...rest }: any, a) => ({
        ...rest,
        features: (features ?? [{ function: name, field, denominator, where, unit, direction }]).map(
          (feature: any, f: number) => ({
            id: `f${a}.${f}`,
            name: [feature.function, feature.field].join(' ').trim(),
            ...feature,
          }),
        ),
      })),
    ...settings,
  });
}

/** `interval` may have a fraction. */
export function rowAt(interval: number, fields: Row['fields'] = {}, count = 1, step = STEP): Row {
  return { time: START + Math.floor(interval * step), count, fields };
}

export function engineOf(config: DetectorConfig, options: Partial<EngineOptions> = {}): DetectorEngine {
  return DetectorEngine.create(config, { shelf: new MemoryShelf(), ...options });
}

export async function drain(engine: DetectorEngine, until = Infinity): Promise<IntervalResult[]> {
  const results: IntervalResult[] = [];
  for await (const piece of engine.advance(until)) results.push(...piece);
  return results;
}

/** The results with their final scores. */
export async function detect(
  config: DetectorConfig,
  rows: Iterable<Row>,
  options: Partial<EngineOptions> = {},
): Promise<IntervalResult[]> {
  const engine = engineOf(config, options);
  engine.add(rows);
  const results = await drain(engine);
  rescale(results, engine.takeRescales());
  engine.release();
  return results;
}

export type Anomaly = SeriesResult & { record: AnomalyRecord; label: string; interval: number };

/** Highest score first. */
export function anomaliesOf(results: IntervalResult[]): Anomaly[] {
  return results
    .flatMap(({ series }) => series.filter((result) => result.record))
    .map((result) => ({
      ...(result as Anomaly),
      label: (result.entity ?? []).map(({ value }) => value).join(),
      interval: (result.data_start_time - START) / (result.data_end_time - result.data_start_time),
    }))
    .sort((a, b) => b.record.score - a.record.score);
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}

export function logNormal(random: Random, median: number, sigma: number): number {
  return median * Math.exp(sigma * random.normal());
}

export function poisson(random: Random, mean: number): number {
  if (mean > 50) return Math.max(0, Math.round(mean + Math.sqrt(mean) * random.normal()));
  let count = 0;
  for (let time = -Math.log(random.next()); time < mean; time -= Math.log(random.next())) count++;
  return count;
}

/** From 0 to `count` - 1, with chances that fall as 1 / rank. */
export function zipf(random: Random, count: number): number {
  return Math.floor((count + 1) ** random.next()) - 1;
}

export function letters(random: Random, length: number): string {
  return range(length)
    .map(() => String.fromCharCode(97 + random.below(26)))
    .join('');
}
