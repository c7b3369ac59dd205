/**
 * With `results.pack`, a normal result of the past also holds those of its series that follow it, up to the end of
 * a block of intervals. A result costs OpenSearch several times what it costs to score, nearly all of it per document.
 */
import type { JsonObject } from '../../common/json';
import type { FeatureData, SeriesResult, StoredSeries } from '../../common/result';
import { all } from './queries';

const BLOCK_INTERVALS = 16;

/** The results that follow, by column. What they share with the document's own is left out. */
interface Pack {
  /** In intervals since the document's own. */
  offset: number[];
  anomaly_score: number[];
  confidence: number[];
  feature_data: Array<{ data: number[]; expected?: number[]; lower?: number[]; upper?: number[] }>;
}

export type PackedSeries = StoredSeries & {
  packed?: Pack;
  /** The end of the last interval in the pack. */
  packed_until?: number;
};

/** The first end of a block that is not before `time`. Blocks are aligned to the epoch. */
export function blockEnd(time: number, intervalMs: number): number {
  return Math.ceil(time / (BLOCK_INTERVALS * intervalMs)) * BLOCK_INTERVALS * intervalMs;
}

/** Packs that may hold an interval which starts in the span. */
export function packsReaching({ from, to }: { from: number; to: number }): JsonObject {
  return all(
    { range: { packed_until: { gt: from, format: 'epoch_millis' } } },
    { range: { data_start_time: { lt: to, format: 'epoch_millis' } } },
  );
}

/** Whether a pack can hold all that the result says. */
export function isNormal({ record, error, feature_imputed }: SeriesResult): boolean {
  return !record && error === undefined && !feature_imputed?.some(({ imputed }) => imputed);
}

function isAlike(a: FeatureData, b: FeatureData): boolean {
  return a.feature_id === b.feature_id && (a.expected === undefined) === (b.expected === undefined);
}

/** Adds a later result of the same series to a normal one. False if it has to be stored by itself. */
export function pack(head: PackedSeries, result: SeriesResult): boolean {
  const features = result.feature_data;
  const fits =
    isNormal(result) &&
    result.threshold === head.threshold &&
    features.length === head.feature_data.length &&
    features.every((feature, f) => isAlike(feature, head.feature_data[f]));
  if (!fits) return false;
  const packed = (head.packed ??= {
    offset: [],
    anomaly_score: [],
    confidence: [],
    feature_data: features.map(({ expected }) =>
      expected === undefined ? { data: [] } : { data: [], expected: [], lower: [], upper: [] },
    ),
  });
  const { data_start_time: start, data_end_time: end } = head;
  packed.offset.push((result.data_start_time - start) / (end - start));
  packed.anomaly_score.push(result.anomaly_score);
  packed.confidence.push(result.confidence);
  features.forEach(({ data, expected = NaN, lower = NaN, upper = NaN }, f) => {
    const columns = packed.feature_data[f];
    columns.data.push(data);
    columns.expected?.push(expected);
    columns.lower?.push(lower);
    columns.upper?.push(upper);
  });
  head.packed_until = result.data_end_time;
  return true;
}

/** The document's own result, and then those of its pack. */
export function unpacked({ packed, packed_until: _, ...head }: PackedSeries): StoredSeries[] {
  if (!packed) return [head];
  const intervalMs = head.data_end_time - head.data_start_time;
  const following = packed.offset.map((offset, r) => ({
    ...head,
    data_start_time: head.data_start_time + offset * intervalMs,
    data_end_time: head.data_end_time + offset * intervalMs,
    anomaly_score: packed.anomaly_score[r],
    confidence: packed.confidence[r],
    feature_data: packed.feature_data.map(({ data, expected, lower, upper }, f) => ({
      ...head.feature_data[f],
      data: data[r],
      ...(expected && { expected: expected[r], lower: lower?.[r], upper: upper?.[r] }),
    })),
  }));
  return [head, ...following];
}

/** A pack as two: of the intervals that end by `time`, and of the others. It must have some of both. */
export function splitAt(document: PackedSeries, time: number): PackedSeries[] {
  const results = unpacked(document);
  const at = results.findIndex(({ data_end_time }) => data_end_time > time);
  return [results.slice(0, at), results.slice(at)].map(([head, ...following]) => {
    for (const result of following) pack(head, result);
    return head;
  });
}
