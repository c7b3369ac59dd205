import { z } from 'zod';
import { version } from '../../../package.json';
import type { Detector } from '../../../common/detector';
import { DAY, describeDuration } from '../../../common/duration';
import { ConflictError, InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { analysisSchema } from '../../../common/analysis';
import { flag } from '../../../common/spellings';
import { parse } from '../../../common/validation';
import { checkSourceSettings } from '../../source/advice/check';
import type { Versioned } from '../../store/store';
import type { StoredRun } from '../../store/stored_run';
import { takeOverFields } from '../access/ownership';
import { checkAdmission } from '../catalog/admission';
import type { Context } from '../context';
import { inDialect } from '../../dialects/field_names';
import { route } from '../http/route';
import { leaveCalendars } from './calendars';
import {
  alreadyExists,
  claimingDatafeedId,
  findJob,
  idTaken,
  JOBS,
  matchFields,
  matchJobs,
  saveJob,
} from './lookup';
import { datafeedReply, indicesOptionFields } from '../../dialects/ml/datafeed';
import { describeJob } from '../../dialects/ml/describe';
import { analysisOf, jobDetectorSchema } from '../../dialects/ml/detectors';
import { datafeedId, jobOf, type Job } from '../../dialects/ml/extras';
import { FIELD_NAMES } from '../../dialects/ml/field_names';
import { idleSettings, translateJob } from '../../dialects/ml/job';
import { jobSchema, jobUpdateSchema } from '../../dialects/ml/job_schema';
import { updatedJob } from '../../dialects/ml/update';
import { ACKNOWLEDGED, withWarnings } from './replies';

/** The reply always waits for completion, and there are no annotations to keep or delete. */
const removalFields = { wait_for_completion: flag.optional(), delete_user_annotations: flag.optional() };

/** Elastic keeps results for ever unless told otherwise, so a job says when the administrator's limit applies. */
function defaultRetention({ results }: Detector, { settings }: Context): number | undefined {
  return results.index || results.retention_days ? undefined : settings.result_retention;
}

function retentionWarnings(detector: Detector, context: Context): string[] {
  const retention = defaultRetention(detector, context);
  if (retention === undefined) return [];
  return [
    `Results are deleted ${describeDuration(retention)} after they are written; to keep them longer, set results_retention_days.`,
  ];
}

function describeStored(detector: Detector, context: Context, run?: StoredRun): JsonObject {
  const retention = defaultRetention(detector, context);
  const job = jobOf(detector);
  return {
    job_id: detector.id,
    job_type: 'anomaly_detector',
    job_version: version,
    create_time: detector.created_at,
    finished_time: run?.ended_at,
    model_snapshot_id: run?.lineage?.active?.number.toString(),
    ...describeJob(job),
    ...(datafeedId(job) && { datafeed_config: datafeedReply(job) }),
    ...(retention !== undefined && { results_retention_days: Math.ceil(retention / DAY) }),
  };
}

/** Expressions take ids and groups alike, so one name must not be both. */
async function checkNames({ id, config: { groups } }: Job, { catalog }: Context): Promise<void> {
  const jobs = await catalog.list('ml');
  const clash = groups.find((group) => group === id || jobs.some((job) => job.id === group));
  if (clash) throw new InputError('groups', `"${clash}" is the id of a job; choose another name`);
  if (jobs.some((job) => job.id !== id && job.groups.includes(id)))
    throw new InputError('job_id', `"${id}" is the name of a group; choose another id`);
}

async function createJob(job: Job, context: Context): Promise<Detector> {
  if (await context.catalog.find(job.id)) throw idTaken('job', job.id);
  await checkNames(job, context);
  const feedId = datafeedId(job);
  const create = (): Promise<Versioned<Detector>> =>
    context.catalog.create(job.config, { name: 'ml', extras: job.extras }, job.id);
  try {
    return (await (feedId ? claimingDatafeedId(context, feedId, create) : create())).value;
  } catch (error) {
    throw error instanceof ConflictError ? alreadyExists(error.message) : error;
  }
}

/** Most settings apply from the next bucket. A model takes these few only when it is loaded or made. */
async function checkUpdate(current: Detector, { config }: Job, { store }: Context): Promise<void> {
  const run = await store.runs.live(current.id);
  for (const name of ['sensitivity', 'warm_up'] as const) {
    if (run?.open && config.model[name] !== current.model[name])
      throw new ConflictError(`Cannot change ${name} while job [${current.id}] is open; close it first`);
  }
  const regroups = config.categorization?.per_partition !== current.categorization?.per_partition;
  if (regroups && (run?.open || run?.counts.input_record_count)) {
    throw new ConflictError(
      `Cannot change per_partition_categorization.enabled once job [${current.id}] has run; close and reset it first`,
    );
  }
}

export const jobRoutes = [
  route({
    methods: ['PUT'],
    path: `${JOBS}/{job_id}`,
    summary: 'Create a job, with its datafeed if `datafeed_config` is given',
    query: z.strictObject(indicesOptionFields),
    body: jobSchema,
    handle: ({ params, query, body }, context) =>
      inDialect(FIELD_NAMES.job, async () => {
        const job = translateJob(params.job_id, body, query);
        const warnings = [...idleSettings(body), ...checkSourceSettings(job.config)];
        const made = await createJob(job, context);
        return withWarnings(describeStored(made, context), [
          ...warnings,
          ...retentionWarnings(made, context),
        ]);
      }),
  }),
  route({
    methods: ['POST'],
    path: `${JOBS}/_validate`,
    summary: 'Check a job without creating it',
    body: jobSchema,
    handle: ({ body }, context) =>
      inDialect(FIELD_NAMES.job, async () => {
        const { config } = translateJob(body.job_id ?? body.datafeed_config?.job_id ?? 'job', body);
        await checkAdmission(config, context);
        return withWarnings(ACKNOWLEDGED, [...idleSettings(body), ...checkSourceSettings(config)]);
      }),
  }),
  route({
    methods: ['POST'],
    path: `${JOBS}/_validate/detector`,
    summary: 'Check one detector of a job',
    body: jobDetectorSchema,
    handle: ({ body }) =>
      inDialect(FIELD_NAMES.detector, () => {
        parse(z.object({ analyses: z.array(analysisSchema) }), {
          analyses: [analysisOf(body, 0, 'analyses.0')],
        });
        return ACKNOWLEDGED;
      }),
  }),
  route({
    methods: ['GET'],
    path: `${JOBS}/{job_id?}`,
    summary: 'Get jobs by id, group or wildcard',
    query: z.strictObject({ ...matchFields, exclude_generated: flag.default(false) }),
    async handle({ params, query }, context) {
      const detectors = await matchJobs(context, params.job_id, query);
      const runs = await context.store.runs.liveOf(detectors.map(({ id }) => id));
      const jobs = detectors.map((detector, position) =>
        query.exclude_generated
          ? describeJob(jobOf(detector))
          : describeStored(detector, context, runs[position]),
      );
      return { count: jobs.length, jobs };
    },
  }),
  route({
    methods: ['POST'],
    path: `${JOBS}/{job_id}/_update`,
    summary: 'Change rules, limits and other settings of a job, also while it runs',
    query: z.strictObject(takeOverFields),
    body: jobUpdateSchema,
    handle: ({ params, query, body }, context) =>
      inDialect(FIELD_NAMES.update, async () => {
        const found = await findJob(context, params.job_id, 'change');
        const job = updatedJob(jobOf(found.value), body);
        if (body.groups) await checkNames(job, context);
        await checkUpdate(found.value, job, context);
        const saved = await saveJob(context, found, job, query.take_over);
        return withWarnings(
          describeStored(saved, context, await context.store.runs.live(saved.id)),
          idleSettings(body),
        );
      }),
  }),
  route({
    methods: ['POST'],
    path: `${JOBS}/{job_id}/_reset`,
    summary: "Drop a closed job's model, snapshots and results",
    query: z.strictObject(removalFields),
    async handle({ params }, context) {
      const { value: detector } = await findJob(context, params.job_id, 'change');
      if ((await context.store.runs.live(detector.id))?.open)
        throw new ConflictError(`Cannot reset job [${detector.id}] because it is opened; close it first`);
      await context.jobs.reset(detector);
      return ACKNOWLEDGED;
    },
  }),
  route({
    methods: ['DELETE'],
    path: `${JOBS}/{job_id}`,
    summary: 'Delete a job with its datafeed, model and results',
    query: z.strictObject({ ...removalFields, force: flag.default(false) }),
    async handle({ params, query }, context) {
      const { value: detector } = await findJob(context, params.job_id, 'change');
      if (!query.force && (await context.store.runs.live(detector.id))?.open) {
        throw new ConflictError(
          `Cannot delete job [${detector.id}] because the job is opened; close it first, or use force=true`,
        );
      }
      await context.jobs.remove(detector, { results: true });
      await leaveCalendars(detector.id, context);
      return ACKNOWLEDGED;
    },
  }),
];
