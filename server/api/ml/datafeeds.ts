import { z } from 'zod';
import type { Detector } from '../../../common/detector';
import { ConflictError, InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { identifierSchema } from '../../../common/rule';
import { flag } from '../../../common/spellings';
import { parse } from '../../../common/validation';
import { checkSource, checkSourceSettings } from '../../source/advice/check';
import type { Versioned } from '../../store/store';
import { takeOverFields } from '../access/ownership';
import type { Context } from '../context';
import { inDialect } from '../../dialects/field_names';
import { route } from '../http/route';
import { controlFields } from './job_control';
import {
  changeable,
  claimingDatafeedId,
  DATAFEEDS,
  findDatafeed,
  findJob,
  matchDatafeeds,
  matchFields,
  saveJob,
} from './lookup';
import { ACKNOWLEDGED, withWarnings } from './replies';
import {
  datafeedReply,
  datafeedSchema,
  indicesOptionFields,
  withDatafeed,
  withoutDatafeed,
  type Datafeed,
} from '../../dialects/ml/datafeed';
import { datafeedId, jobOf } from '../../dialects/ml/extras';
import { FIELD_NAMES } from '../../dialects/ml/field_names';
import { checked } from '../../dialects/ml/job';
import { bound } from '../../dialects/ml/spellings';

const DATAFEED = `${DATAFEEDS}/{datafeed_id}`;
const savingSchema = z.strictObject({ ...indicesOptionFields, ...takeOverFields });
const feedFields = { ...controlFields, datafeed_id: z.string().optional() };

async function isStarted({ id }: Detector, { store }: Context): Promise<boolean> {
  return (await store.runs.live(id))?.feed !== undefined;
}

/** A datafeed that was started with an `end` closes its job, however it stops. */
async function stopDatafeed(
  detector: Detector,
  force: boolean,
  { store, jobs, user }: Context,
): Promise<void> {
  const hasEnd = (await store.runs.live(detector.id))?.feed?.until !== undefined;
  await (hasEnd ? jobs.stop(detector, { by: user, force }) : jobs.stopFeed(detector, { by: user }));
}

function saveDatafeed(
  context: Context,
  found: Versioned<Detector>,
  id: string,
  feed: Datafeed,
  { take_over, ...options }: z.output<typeof savingSchema>,
): Promise<JsonObject> {
  return inDialect(FIELD_NAMES.datafeed, async () => {
    if ((feed.datafeed_id ?? id) !== id)
      throw new InputError('datafeed_id', `is "${feed.datafeed_id}" but the path says "${id}"; remove it`);
    const job = checked(withDatafeed(jobOf(found.value), { ...feed, datafeed_id: id }, options));
    const warnings = checkSourceSettings(job.config);
    return withWarnings(datafeedReply(jobOf(await saveJob(context, found, job, take_over))), warnings);
  });
}

export const datafeedRoutes = [
  route({
    methods: ['PUT'],
    path: DATAFEED,
    summary: 'Create the datafeed of a job',
    query: savingSchema,
    body: datafeedSchema,
    async handle({ params, query, body }, context) {
      const id = parse(identifierSchema, params.datafeed_id, 'datafeed_id');
      if (body.job_id === undefined) throw new InputError('job_id', 'is required');
      const found = await findJob(context, body.job_id, 'change');
      return claimingDatafeedId(context, id, () => {
        const other = datafeedId(jobOf(found.value));
        if (other) {
          throw new ConflictError(
            `A datafeed [${other}] already exists for job [${body.job_id}]; update or delete that one`,
          );
        }
        return saveDatafeed(context, found, id, body, query);
      });
    },
  }),
  route({
    methods: ['POST'],
    path: `${DATAFEED}/_update`,
    summary: 'Change a stopped datafeed',
    query: savingSchema,
    body: datafeedSchema,
    async handle({ params: { datafeed_id: id }, query, body }, context) {
      const found = await findDatafeed(context, id, 'change');
      if (await isStarted(found.value, context))
        throw new ConflictError(`Cannot update datafeed [${id}] while its status is started; stop it first`);
      return saveDatafeed(context, found, id, body, query);
    },
  }),
  route({
    methods: ['GET'],
    path: `${DATAFEEDS}/{datafeed_id?}`,
    summary: 'Get datafeeds by id or wildcard',
    query: z.strictObject({ ...matchFields, exclude_generated: flag.optional() }),
    async handle({ params, query }, context) {
      const datafeeds = (await matchDatafeeds(context, params.datafeed_id, query))
        .map(jobOf)
        .map(datafeedReply);
      return { count: datafeeds.length, datafeeds };
    },
  }),
  route({
    methods: ['DELETE'],
    path: DATAFEED,
    summary: 'Delete a datafeed. Its job stays',
    query: z.strictObject({ force: flag.default(false) }),
    async handle({ params: { datafeed_id: id }, query }, context) {
      const found = await findDatafeed(context, id, 'change');
      if (!query.force && (await isStarted(found.value, context))) {
        throw new ConflictError(
          `Cannot delete datafeed [${id}] while its status is started; stop it first, or use force=true`,
        );
      }
      await stopDatafeed(found.value, query.force, context);
      await saveJob(context, found, withoutDatafeed(jobOf(found.value)));
      return ACKNOWLEDGED;
    },
  }),
  route({
    methods: ['POST'],
    path: `${DATAFEED}/_start`,
    summary: 'Read from `start` until `end`, which closes the job, or on in real time',
    query: z.strictObject({ ...feedFields, start: bound, end: bound }),
    queryInBody: true,
    async handle({ params: { datafeed_id: id }, query: { start = 0, end } }, context) {
      const { value: detector } = await findDatafeed(context, id, 'change');
      if (end !== undefined && end <= start) throw new InputError('end', 'must be after start');
      const run = await context.store.runs.live(detector.id);
      if (!run?.open) {
        throw new ConflictError(
          `Cannot start datafeed [${id}] because job [${detector.id}] is closed; open it first`,
        );
      }
      if (run.feed)
        throw new ConflictError(`Cannot start datafeed [${id}] because it has already been started`);
      const warnings = await inDialect(FIELD_NAMES.datafeed, () => checkSource(context.caller, detector));
      const { lease } = await context.jobs.start(detector, { from: start, until: end, by: context.user });
      return withWarnings({ started: true, node: lease?.instance ?? '' }, warnings);
    },
  }),
  route({
    methods: ['POST'],
    path: `${DATAFEED}/_stop`,
    summary: 'Stop datafeeds',
    query: z.strictObject({ ...feedFields, ...matchFields, force: flag.default(false) }),
    queryInBody: true,
    async handle({ params, query }, context) {
      const detectors = await changeable(context, await matchDatafeeds(context, params.datafeed_id, query));
      await Promise.all(detectors.map((detector) => stopDatafeed(detector, query.force, context)));
      return { stopped: true };
    },
  }),
];
