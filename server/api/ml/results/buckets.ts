import { z } from 'zod';
import type { Detector } from '../../../../common/detector';
import { InputError, NotFoundError } from '../../../../common/errors';
import type { JsonObject } from '../../../../common/json';
import { LIMITS } from '../../../../common/limits';
import type { StoredBucket } from '../../../../common/result';
import { flag } from '../../../../common/spellings';
import { parse } from '../../../../common/validation';
import { all } from '../../../store/queries';
import type { Context } from '../../context';
import { route } from '../../http/route';
import { findJob } from '../lookup';
import { pagingFields } from '../paging';
import { resultHead } from '../../../dialects/ml/records';
import { moment } from '../../../dialects/ml/spellings';
import { listRecords } from './records';
import { listResults, lowestScore, rangeFields, RESULTS, sortField, within } from './search';

export const IS_BUCKET = { term: { result_type: 'bucket' } };

const MOST_RUNS = 500;

function describeBucket(bucket: StoredBucket): JsonObject {
  return {
    ...resultHead(bucket.detector_id, 'bucket', bucket),
    anomaly_score: bucket.score,
    initial_anomaly_score: bucket.initial_score,
    event_count: bucket.event_count,
    bucket_influencers: bucket.bucket_influencers.map(({ field, score, initial_score, probability }) => ({
      ...resultHead(bucket.detector_id, 'bucket_influencer', bucket),
      influencer_field_name: field,
      anomaly_score: score,
      initial_anomaly_score: initial_score,
      raw_anomaly_score: -Math.log10(probability),
      probability,
    })),
    processing_time_ms: bucket.execution_end_time - bucket.execution_start_time,
    scheduled_events: bucket.scheduled_events,
  };
}

/** A range for each unbroken run of buckets, since a query takes only so many clauses. */
function anyOfTimes(times: number[], intervalMs: number): JsonObject {
  const runs: Array<{ gte: number; lte: number }> = [];
  for (const time of times.sort((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last && time - last.lte <= intervalMs) last.lte = time;
    else runs.push({ gte: time, lte: time });
  }
  if (runs.length > MOST_RUNS)
    throw new InputError('expand', `takes at most ${MOST_RUNS} separate runs of buckets; ask for fewer`);
  return {
    bool: { should: runs.map((run) => ({ range: { data_start_time: { ...run, format: 'epoch_millis' } } })) },
  };
}

async function expanded(context: Context, detector: Detector, buckets: JsonObject[]): Promise<JsonObject[]> {
  const filter = anyOfTimes(
    buckets.map(({ timestamp }) => Number(timestamp)),
    detector.interval_ms,
  );
  const options = { size: LIMITS.resultWindow, sort: 'record.score', desc: true };
  const { count, records } = await listRecords(context, detector, filter, options);
  if (count > records.length) {
    const problem = `would nest ${count} records and the limit is ${LIMITS.resultWindow}; ask for fewer buckets, or for records`;
    throw new InputError('expand', problem);
  }
  const byTime = new Map(buckets.map(({ timestamp }): [unknown, JsonObject[]] => [timestamp, []]));
  for (const record of records) byTime.get(record.timestamp)?.push(record);
  return buckets.map((bucket) => ({ ...bucket, records: byTime.get(bucket.timestamp) }));
}

export const bucketsRoute = route({
  methods: ['GET', 'POST'],
  path: `${RESULTS}/buckets/{timestamp?}`,
  summary: 'One result for each bucket span, earliest first',
  query: z.strictObject({
    ...pagingFields,
    ...rangeFields,
    timestamp: moment.optional(),
    anomaly_score: lowestScore,
    expand: flag.default(false),
    desc: flag.default(false),
    sort: sortField({
      timestamp: 'data_start_time',
      anomaly_score: 'score',
      initial_anomaly_score: 'initial_score',
      event_count: 'event_count',
    }),
  }),
  queryInBody: true,
  async handle({ params, query: options }, context) {
    const { value: detector } = await findJob(context, params.job_id);
    const time = parse(moment.optional(), params.timestamp, 'timestamp') ?? options.timestamp;
    const query = all(
      IS_BUCKET,
      within(options),
      time === undefined ? undefined : within({ ...options, start: time, end: time + 1 }),
      { range: { score: { gte: options.anomaly_score } } },
    );
    const listing = { kind: 'buckets' as const, query, sort: [options.sort, 'data_start_time'] };
    const { count, results } = await listResults<StoredBucket>(context, detector, listing, options);
    if (time !== undefined && count === 0)
      throw new NotFoundError(`Job [${detector.id}] has no bucket that starts at ${time}`);
    const buckets = results.map(describeBucket);
    return {
      count,
      buckets: options.expand && buckets.length > 0 ? await expanded(context, detector, buckets) : buckets,
    };
  },
});
