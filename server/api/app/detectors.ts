import { z } from 'zod';
import type { DetectorStatus } from '../../../common/app/detectors';
import { configOf, detectorSchema, type Detector, type DetectorConfig } from '../../../common/detector';
import { ConflictError, InputError } from '../../../common/errors';
import { identifierSchema } from '../../../common/rule';
import { flag, instant, whole } from '../../../common/spellings';
import { parse } from '../../../common/validation';
import { checkSource } from '../../source/advice/check';
import { takeOverFields } from '../access/ownership';
import { sameButForRules } from '../catalog/changes';
import type { Context } from '../context';
import { dialectFor, fitsDetectorDialect } from '../../dialects/detectors/describe';
import { leaveCalendars } from '../ml/calendars';
import { claimingDatafeedId } from '../ml/lookup';
import { Reply, route } from '../http/route';
import { requireFeatures, startRealTime } from '../catalog/starting';

const DETECTORS = '/app/detectors';

/** Saves a new detector under the API that can express it. A job's id is its name. */
async function createDetector(config: DetectorConfig, context: Context): Promise<Detector> {
  const { caller, catalog } = context;
  await checkSource(caller, config);
  const name = dialectFor(config);
  const id = name === 'ml' ? parse(identifierSchema, config.name.toLowerCase(), 'name') : undefined;
  const create = async (): Promise<Detector> =>
    (await catalog.create(config, { name, extras: {} }, id)).value;
  // Its datafeed goes by the job's id. If a job has that id, the catalog says so.
  return id && !(await catalog.find(id)) ? claimingDatafeedId(context, id, create) : create();
}

async function statusOf(
  detector: Detector,
  { jobs, store, catalog, user }: Context,
): Promise<DetectorStatus> {
  const [profile, history] = await Promise.all([jobs.profile(detector), store.runs.historical(detector.id)]);
  return { detector, profile, history, user, right: catalog.rightTo(detector) };
}

async function checkChange(current: Detector, config: DetectorConfig, context: Context): Promise<void> {
  if (sameButForRules({ ...configOf(current), description: config.description }, config)) return;
  const { profile, history } = await statusOf(current, context);
  if (profile.run?.open || history.some((run) => run.open)) {
    throw new ConflictError(
      'The detector is running. Stop it to change more than its description, units and rules.',
    );
  }
  if (current.dialect.name === 'detectors' && !fitsDetectorDialect(config)) {
    throw new InputError('analyses', 'this would turn the detector into another kind; clone it instead');
  }
  if (current.results.index !== config.results.index) {
    throw new InputError(
      'results.index',
      'cannot be changed, because results are stored there; clone the detector instead',
    );
  }
  if (config.source.indices.length > 0) await checkSource(context.caller, config);
}

export const appDetectorRoutes = [
  route({
    methods: ['POST'],
    path: DETECTORS,
    summary: 'Create a detector from its native configuration',
    body: detectorSchema,
    handle: async ({ body }, context) => new Reply(201, await createDetector(body, context)),
  }),
  route({
    methods: ['GET'],
    path: `${DETECTORS}/{id}`,
    summary: 'A detector with its profile and historical runs',
    handle: async ({ params }, context) => statusOf(await context.catalog.get(params.id), context),
  }),
  route({
    methods: ['PUT'],
    path: `${DETECTORS}/{id}`,
    summary: 'Replace the configuration, if it is still the one of `if_updated_at`',
    query: z.strictObject({ ...takeOverFields, if_updated_at: whole(0).optional() }),
    body: detectorSchema,
    async handle({ params, query, body }, context) {
      const current = await context.catalog.get(params.id, 'change');
      if (query.if_updated_at !== undefined && query.if_updated_at !== current.updated_at) {
        throw new ConflictError('The detector was changed meanwhile. Reload it and make your change again.');
      }
      await checkChange(current, body, context);
      return (await context.catalog.update(current, body, { takeOver: query.take_over })).value;
    },
  }),
  route({
    methods: ['DELETE'],
    path: `${DETECTORS}/{id}`,
    summary: 'Stop and delete a detector, with its results unless told otherwise',
    query: z.strictObject({ results: flag.default(true) }),
    async handle({ params, query }, context) {
      await context.jobs.remove(await context.catalog.get(params.id, 'change'), query);
      await leaveCalendars(params.id, context);
      return {};
    },
  }),
  route({
    methods: ['POST'],
    path: `${DETECTORS}/{id}/start`,
    summary: 'Start real time',
    async handle({ params }, context) {
      await startRealTime(await context.catalog.get(params.id, 'change'), context);
      return {};
    },
  }),
  route({
    methods: ['POST'],
    path: `${DETECTORS}/{id}/stop`,
    summary: 'Stop real time',
    async handle({ params }, { catalog, jobs, user }) {
      await jobs.stop(await catalog.get(params.id, 'change'), { by: user });
      return {};
    },
  }),
  route({
    methods: ['POST'],
    path: `${DETECTORS}/{id}/history`,
    summary: 'Start a historical analysis',
    body: z
      .strictObject({ from: instant, until: instant })
      .refine(({ from, until }) => until > from, { path: ['until'], error: 'must be after the start' }),
    async handle({ params, body }, { catalog, jobs, user }) {
      const detector = await catalog.get(params.id, 'change');
      requireFeatures(detector);
      return jobs.startHistorical(detector, { ...body, by: user });
    },
  }),
  route({
    methods: ['POST'],
    path: `${DETECTORS}/{id}/history/stop`,
    summary: 'Stop the historical analysis',
    async handle({ params }, { catalog, jobs, user }) {
      await jobs.stopHistorical(await catalog.get(params.id, 'change'), { by: user });
      return {};
    },
  }),
];
