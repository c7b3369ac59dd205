import { z } from 'zod';
import { configOf, type Detector, type DetectorConfig } from '../../../common/detector';
import { InputError, UserError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { flag, whole } from '../../../common/spellings';
import { checkSource } from '../../source/advice/check';
import type { Revision, Versioned } from '../../store/store';
import { takeOverFields } from '../access/ownership';
import { checkAdmission } from '../catalog/admission';
import { sameButForRules, sameJson } from '../catalog/changes';
import type { Context } from '../context';
import { indexOptionFields } from '../../dialects/index_options';
import { Reply, route } from '../http/route';
import { describeDetector } from '../../dialects/detectors/describe';
import { DETECTORS, lookUp } from './lookup';
import { detectorBodySchema } from '../../dialects/detectors/schema';
import { describeJob, describeTask, latestRuns } from './tasks';
import { translateDetector, withUnsaid } from '../../dialects/detectors/translate';

/** Writes are always searchable on return, which satisfies every value of `refresh`. */
export const writeFields = { ...indexOptionFields, refresh: flag.optional() };

/** The faults that keep a detector from being saved, cheapest check first. */
export async function checkDetector(config: DetectorConfig, context: Context): Promise<void> {
  await checkAdmission(config, context);
  await checkSource(context.caller, config, { strict: true });
}

function envelope({ value, _version, _seq_no, _primary_term }: Versioned<Detector>): JsonObject {
  return { _id: value.id, _version, _seq_no, _primary_term, anomaly_detector: describeDetector(value) };
}

async function requireIdle(context: Context, id: string): Promise<void> {
  const { live, historical } = await latestRuns(context, id);
  if (live?.open) throw new UserError(`Job is running: ${id}. Stop the detector first.`, 400);
  if (historical?.open)
    throw new UserError('Historical is running. Stop it first, with _stop?historical=true.', 400);
}

export function requireRevision(
  current: Revision,
  query: { if_seq_no?: number; if_primary_term?: number },
): void {
  if ((query.if_seq_no === undefined) !== (query.if_primary_term === undefined)) {
    throw new InputError('if_seq_no', 'goes with if_primary_term; give both or neither');
  }
  if (query.if_seq_no === undefined) return;
  if (query.if_seq_no !== current._seq_no || query.if_primary_term !== current._primary_term) {
    throw new InputError(
      'if_seq_no',
      'the detector has changed since it was read; get it again and redo the change',
    );
  }
}

function requireSameLayout(current: Detector, config: DetectorConfig): void {
  const problem = 'cannot be changed, because stored results depend on it; create another detector';
  if (!sameJson(current.analyses[0].partition, config.analyses[0].partition))
    throw new InputError('category_field', problem);
  if (current.results.index !== config.results.index) throw new InputError('result_index', problem);
}

export const crudRoutes = [
  route({
    methods: ['POST'],
    path: DETECTORS,
    summary: 'Create a detector',
    query: z.strictObject(writeFields),
    body: detectorBodySchema,
    async handle({ query, body }, context) {
      const { config, extras } = translateDetector(body, query);
      await checkDetector(config, context);
      const created = await context.catalog.create(config, { name: 'detectors', extras });
      return new Reply(201, envelope(created), { location: `${DETECTORS}/${created.value.id}` });
    },
  }),
  route({
    methods: ['PUT'],
    path: `${DETECTORS}/{id}`,
    summary: 'Replace a detector. While it runs, only its rules can change',
    query: z.strictObject({
      ...writeFields,
      ...takeOverFields,
      if_seq_no: whole(0).optional(),
      if_primary_term: whole(0).optional(),
    }),
    body: detectorBodySchema,
    async handle({ params, query, body }, context) {
      const { value: current, ...revision } = await lookUp(context, params.id, 'change');
      const { config: said, extras } = translateDetector(body, query);
      const config = withUnsaid(said, current);
      const onlyRulesChange =
        sameButForRules(configOf(current), config) && !sameJson(current.analyses, config.analyses);
      if (!onlyRulesChange) await requireIdle(context, current.id);
      requireRevision(revision, query);
      requireSameLayout(current, config);
      await checkDetector(config, context);
      const ifRevision = { _seq_no: revision._seq_no, _primary_term: revision._primary_term };
      const options = { extras, ifRevision, takeOver: query.take_over };
      return envelope(await context.catalog.update(current, config, options));
    },
  }),
  route({
    methods: ['GET'],
    path: `${DETECTORS}/{id}`,
    summary: 'Get a detector, with its job and tasks if asked',
    query: z.strictObject({ job: flag.default(false), task: flag.default(false) }),
    async handle({ params, query }, context) {
      const found = await lookUp(context, params.id);
      const { live, historical } = query.job || query.task ? await latestRuns(context, params.id) : {};
      return {
        ...envelope(found),
        ...(query.job &&
          live && { anomaly_detector_job: describeJob(live, found.value, context.settings.lease_duration) }),
        ...(query.task && {
          realtime_task: live ? describeTask(live, found.value) : null,
          historical_analysis_task: historical ? describeTask(historical, found.value) : null,
        }),
      };
    },
  }),
  route({
    methods: ['DELETE'],
    path: `${DETECTORS}/{id}`,
    summary: 'Delete a stopped detector. Its results stay',
    async handle({ params }, context) {
      const { value: detector } = await lookUp(context, params.id, 'change');
      await requireIdle(context, detector.id);
      return { ...(await context.jobs.remove(detector)), _id: detector.id };
    },
  }),
];
