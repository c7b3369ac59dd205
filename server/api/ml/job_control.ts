import { z } from 'zod';
import type { Detector } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import { flag } from '../../../common/spellings';
import { isActive } from '../../store/stored_run';
import { inDialect } from '../../dialects/field_names';
import { Reply, route } from '../http/route';
import { requireFeatures } from '../catalog/starting';
import { changeable, findJob, JOBS, matchFields, matchJobs } from './lookup';
import { FIELD_NAMES } from '../../dialects/ml/field_names';
import { moment, span } from '../../dialects/ml/spellings';

/** Waits have bounds of their own, so `timeout` changes nothing. */
export const controlFields = { timeout: span.optional() };
const jobFields = { ...controlFields, job_id: z.string().optional() };

const flushSchema = z.strictObject({
  job_id: jobFields.job_id,
  calc_interim: flag.default(false),
  start: moment.optional(),
  end: moment.optional(),
  advance_time: moment.optional(),
  skip_time: moment.optional(),
});

function checkFlush({
  calc_interim,
  start,
  end,
  advance_time,
  skip_time,
}: z.output<typeof flushSchema>): void {
  if (!calc_interim && (start ?? end) !== undefined)
    throw new InputError(start === undefined ? 'end' : 'start', 'goes only with calc_interim; set that too');
  if ((end ?? Infinity) < (start ?? -Infinity)) throw new InputError('end', 'must not be before start');
  if (advance_time !== undefined && skip_time !== undefined)
    throw new InputError('skip_time', 'does not go with advance_time; flush twice');
}

/** The open buckets whose documents an upload replaces. Without an end, that is one bucket. */
function resetOf(
  { interval_ms, latency_ms }: Detector,
  start?: number,
  end?: number,
): { from: number; to: number } | undefined {
  if (start === undefined && end === undefined) return undefined;
  if (start === undefined) throw new InputError('reset_start', 'is required with reset_end');
  if ((end ?? Infinity) <= start) throw new InputError('reset_end', 'must be after reset_start');
  if (latency_ms === 0)
    throw new InputError('reset_start', 'needs a job with a latency, since only open buckets can be reset');
  const lastStart = intervalStart(end === undefined ? start : end - 1, interval_ms);
  return { from: intervalStart(start, interval_ms), to: lastStart + interval_ms };
}

export const jobControlRoutes = [
  route({
    methods: ['POST'],
    path: `${JOBS}/{job_id}/_open`,
    summary: 'Open a job, for a datafeed or posted data',
    query: z.strictObject(jobFields),
    queryInBody: true,
    async handle({ params }, context) {
      const { value: detector } = await findJob(context, params.job_id, 'change');
      await inDialect(FIELD_NAMES.job, () => requireFeatures(detector));
      await context.jobs.open(detector, { by: context.user });
      const run = await context.store.runs.live(detector.id);
      return { opened: true, node: run?.lease?.instance ?? '' };
    },
  }),
  route({
    methods: ['POST'],
    path: `${JOBS}/{job_id}/_close`,
    summary: 'Stop the datafeeds of jobs, finish their last buckets and save their models',
    query: z.strictObject({ ...jobFields, ...matchFields, force: flag.default(false) }),
    queryInBody: true,
    async handle({ params, query }, context) {
      const detectors = await changeable(context, await matchJobs(context, params.job_id, query));
      const options = { by: context.user, force: query.force };
      await Promise.all(detectors.map((detector) => context.jobs.stop(detector, options)));
      // A stop gives up waiting before the host's time-out, and the job goes on closing.
      const runs = await context.store.runs.liveOf(detectors.map(({ id }) => id));
      return { closed: runs.every((run) => !run || !isActive(run)) };
    },
  }),
  route({
    methods: ['POST'],
    path: `${JOBS}/{job_id}/_data`,
    summary: 'Send JSON documents to an open job',
    query: z.strictObject({ reset_start: moment.optional(), reset_end: moment.optional() }),
    data: true,
    async handle({ params, query, bytes }, context) {
      const { value: detector } = await findJob(context, params.job_id, 'change');
      if (bytes.length === 0) throw new InputError('body', 'is empty; send one or more JSON documents');
      const counts = await context.jobs.post(detector, bytes, {
        reset: resetOf(detector, query.reset_start, query.reset_end),
      });
      return new Reply(202, { job_id: detector.id, ...counts });
    },
  }),
  route({
    methods: ['POST'],
    path: `${JOBS}/{job_id}/_flush`,
    summary: 'Make results searchable, calculate interim ones, or move time on',
    query: flushSchema,
    queryInBody: true,
    async handle({ params, query }, context) {
      const { value: detector } = await findJob(context, params.job_id, 'change');
      checkFlush(query);
      const { job_id, ...options } = query;
      const { cursor = 0 } = await context.jobs.flush(detector, options);
      return { flushed: true, last_finalized_bucket_end: cursor };
    },
  }),
];
