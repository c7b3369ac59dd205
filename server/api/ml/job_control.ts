import { z } from 'zod';
import { InputError } from '../../../common/errors';
import { flag } from '../../../common/spellings';
import { inDialect } from '../field_names';
import { Reply, route } from '../route';
import { requireFeatures } from '../starting';
import { changeable, findJob, JOBS, matchFields, matchJobs } from './lookup';
import { FIELD_NAMES } from './translate/field_names';
import { moment, span, unsupported } from './translate/spellings';

const NO_RESET = 'reset the job and post the data again';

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
      const run = await context.jobs.open(detector, { by: context.user });
      return { opened: true, node: run.lease?.instance ?? '' };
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
      return { closed: true };
    },
  }),
  route({
    methods: ['POST'],
    path: `${JOBS}/{job_id}/_data`,
    summary: 'Send JSON documents to an open job',
    query: z.strictObject({ reset_start: unsupported(NO_RESET), reset_end: unsupported(NO_RESET) }),
    data: true,
    async handle({ params, bytes }, context) {
      const { value: detector } = await findJob(context, params.job_id, 'change');
      if (bytes.length === 0) throw new InputError('body', 'is empty; send one or more JSON documents');
      return new Reply(202, { job_id: detector.id, ...(await context.jobs.post(detector, bytes)) });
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
