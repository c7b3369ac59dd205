import { configOf, type Detector, type DetectorConfig } from '../../../common/detector';
import type { JsonObject } from '../../../common/json';

export type SpanName =
  | 'bucket_span'
  | 'latency'
  | 'model_prune_window'
  | 'background_persist_interval'
  | 'query_delay'
  | 'frequency'
  | 'time_span'
  | 'check_window';

/** What only this API echoes. A job made in the user interface has none of it. */
export type Extras = {
  /** Settings that change nothing that is computed. */
  kept?: JsonObject;
  /** Durations as they were written. */
  spans?: Partial<Record<SpanName, string>>;
  datafeed_id?: string;
  chunking_off?: boolean;
};

/** A job, with its datafeed if the source has indices. */
export interface Job {
  id: string;
  config: DetectorConfig;
  extras: Extras;
}

export function jobOf(detector: Detector): Job {
  const { id, dialect } = detector;
  return { id, config: configOf(detector), extras: dialect.name === 'ml' ? dialect.extras : {} };
}

/** Undefined for a job without a datafeed. */
export function datafeedId({ id, config, extras }: Job): string | undefined {
  return config.source.indices.length > 0 ? (extras.datafeed_id ?? id) : undefined;
}
