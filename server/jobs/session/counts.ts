import type { BucketResult } from '../../../common/result';
import type { DataCounts } from '../../../common/run';

/** A bucket is sparse with fewer events than the mean over this factor. */
const SPARSE_FACTOR = Math.exp(2);

export function countBucket(counts: DataCounts, { event_count, data_start_time }: BucketResult): void {
  const mean = counts.processed_record_count / Math.max(1, counts.bucket_count);
  counts.bucket_count++;
  if (event_count === 0) {
    counts.empty_bucket_count++;
    counts.latest_empty_bucket_timestamp = data_start_time;
  } else if (counts.bucket_count > 10 && event_count * SPARSE_FACTOR < mean) {
    counts.sparse_bucket_count++;
    counts.latest_sparse_bucket_timestamp = data_start_time;
  }
}

/** Counts documents that were read from the source, where each has just the fields that were asked for. */
export function countRead(counts: DataCounts, documents: number, fields: number): void {
  counts.input_record_count += documents;
  counts.processed_record_count += documents;
  counts.input_field_count += documents * fields;
  counts.processed_field_count += documents * fields;
}

export function countTimes(counts: DataCounts, earliest: number | undefined, latest = earliest): void {
  if (latest === undefined) return;
  counts.earliest_record_timestamp = Math.min(
    counts.earliest_record_timestamp ?? Infinity,
    earliest ?? latest,
  );
  counts.latest_record_timestamp = Math.max(counts.latest_record_timestamp ?? -Infinity, latest);
  counts.last_data_time = Date.now();
}
