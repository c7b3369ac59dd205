import type { Category } from './category';
import type { BucketResult, SeriesResult } from './result';

export interface PreviewRequest {
  from: number;
  to: number;
  /** How many series to return in full: those with the worst anomalies. 5 by default. */
  series?: number;
}

export interface Preview {
  /** The span that was analysed, after clipping to the data and to the limits. */
  from: number;
  to: number;
  /** In time order: every interval of the chosen series, and the worst anomalies of the others. */
  results: SeriesResult[];
  buckets: BucketResult[];
  categories: Category[];
  /** How many series were modelled. */
  series_count: number;
  /** Present if anything was left out: says what, in words. */
  sampled?: string;
  warnings: string[];
}
