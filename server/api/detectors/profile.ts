import { z } from 'zod';
import type { Detector } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import type { EntityProfile, InitProgress, Profile } from '../../../common/profile';
import type { EntityField } from '../../../common/result';
import type { ModelSummary, Run } from '../../../common/run';
import { flag } from '../../../common/spellings';
import { hasEntities } from '../../store/tasks';
import type { Context } from '../context';
import { route, type Route } from '../http/route';
import type { Family } from './family';
import { lookUp } from './lookup';
import { describeTask } from './tasks';
import { typesOf } from './type_list';

function describeProgress(progress: InitProgress | undefined): JsonObject | undefined {
  return (
    progress && {
      percentage: `${progress.percentage}%`,
      estimated_minutes_left: progress.estimated_minutes_left || undefined,
      needed_shingles: progress.needed_shingles || undefined,
    }
  );
}

function describeModel({ model_id, entity, bytes }: ModelSummary, node: string | undefined): JsonObject {
  return { model_id, entity, model_size_in_bytes: bytes, node_id: node };
}

function describeTaskProfile(run: Run, detector: Detector, name: string): JsonObject {
  const task = describeTask(run, detector);
  const { updates = 0, bytes = 0, model_count: entities = 0 } = run.model ?? {};
  return {
    [name]: task,
    node_id: run.lease?.instance,
    task_id: run.task_id,
    task_type: task.task_type,
    rcf_total_updates: updates,
    model_size_in_bytes: bytes,
    threshold_model_trained: run.init_progress >= 1,
    threshold_model_training_data_size: updates,
    detector_task_slots: run.open ? 1 : 0,
    // All entities advance together in one task, so none is pending or has a task of its own.
    ...(hasEntities(detector) && {
      total_entities_inited: run.model !== undefined,
      total_entities_count: entities,
      pending_entities_count: 0,
      running_entities_count: run.open ? entities : 0,
      running_entities: run.open ? run.model?.models.map(({ entity }) => JSON.stringify(entity)) : [],
      latest_hc_task_run_time: run.updated_at,
      entity_task_profiles: [],
    }),
  };
}

interface Subject extends Profile {
  detector: Detector;
  task?: Run;
}

const DETECTOR_TYPES: Record<string, (subject: Subject) => JsonObject> = {
  state: ({ state }) => ({ state }),
  error: ({ error }) => ({ error }),
  diagnosis: ({ diagnosis, warnings }) => ({
    diagnosis,
    warnings: warnings.length > 0 ? warnings : undefined,
  }),
  coordinating_node: ({ instance }) => ({ coordinating_node: instance }),
  shingle_size: ({ detector }) => ({ shingle_size: detector.model.shingle_size }),
  init_progress: ({ init_progress }) => ({ init_progress: describeProgress(init_progress) }),
  models: ({ model, instance }) => ({
    models: model?.models.map((summary) => describeModel(summary, instance)),
    model_count: model?.model_count,
  }),
  total_size_in_bytes: ({ model }) => ({ total_size_in_bytes: model?.bytes ?? 0 }),
  total_entities: ({ detector, model }) =>
    hasEntities(detector)
      ? { total_entities: model?.model_count ?? 0, entities_left_out: model?.entities_left_out ?? 0 }
      : {},
  active_entities: ({ detector, model }) =>
    hasEntities(detector) ? { active_entities: model?.active_models ?? 0 } : {},
  partitions: ({ division, undivided }) => ({ division, undivided }),
  late_data: ({ late, lag_ms }) => ({ late_data: late, lag_ms }),
};

const TASK_TYPES = { detectors: 'ad_task', forecasters: 'forecast_task' };

const ENTITY_TYPES: Record<string, (profile: EntityProfile) => JsonObject> = {
  state: ({ state }) => ({ state }),
  init_progress: ({ init_progress }) => ({ init_progress: describeProgress(init_progress) }),
  entity_info: ({ is_active, last_active_timestamp, last_sample_timestamp }) => ({
    is_active,
    last_active_timestamp,
    last_sample_timestamp,
  }),
  models: ({ model, instance }) => ({ model: model && describeModel(model, instance) }),
};

function assemble<S>(
  table: Record<string, (subject: S) => JsonObject>,
  types: Set<string>,
  subject: S,
): JsonObject {
  return Object.fromEntries([...types].flatMap((type) => Object.entries(table[type](subject))));
}

async function entityProfile(
  detector: Detector,
  given: EntityField[],
  list: string,
  context: Context,
): Promise<JsonObject> {
  const types = typesOf('types', list, Object.keys(ENTITY_TYPES));
  const fields = detector.analyses[0].partition;
  if (fields.length === 0)
    throw new InputError('entity', 'the detector has no category_field; leave the entity out');
  const entity = fields.flatMap((field) => given.find(({ name }) => name === field) ?? []);
  if (entity.length !== fields.length || given.length !== fields.length) {
    throw new InputError('entity', `must give one value for each category field: ${fields.join(', ')}`);
  }
  const profile = await context.jobs.entityProfile(detector, entity);
  if (!profile) throw new InputError('entity', 'the detector has not seen this entity; check its spelling');
  return assemble(ENTITY_TYPES, types, profile);
}

export function profileRoute({ path, dialect, noun }: Family): Route {
  const taskType = TASK_TYPES[dialect];
  const table = {
    ...DETECTOR_TYPES,
    [taskType]: ({ detector, task }: Subject) => ({
      [taskType]: task && describeTaskProfile(task, detector, taskType),
    }),
  };
  return route({
    methods: ['GET', 'POST'],
    path: `${path}/{id}/_profile/{types?}`,
    summary: `The state, progress, models and diagnosis of a ${noun} or of one entity`,
    query: z
      .strictObject({
        _all: flag.default(false),
        category_field: z.string().optional(),
        entity: z.string().optional(),
      })
      .refine((query) => (query.entity === undefined) === (query.category_field === undefined), {
        path: ['entity'],
        error: 'goes with category_field; give both or neither',
      }),
    body: z.strictObject({
      entity: z.array(z.strictObject({ name: z.string(), value: z.string() })).optional(),
    }),
    async handle({ params, query, body }, context) {
      const { value: detector } = await lookUp(context, params.id, 'read', dialect);
      const list = params.types ?? (query._all ? '_all' : undefined);
      const { category_field: name, entity: value } = query;
      const entity =
        body.entity ?? (name !== undefined && value !== undefined ? [{ name, value }] : undefined);
      if (entity) return entityProfile(detector, entity, list ?? 'state', context);
      const types = typesOf('types', list ?? 'state,error,diagnosis', Object.keys(table));
      const [profile, [historical]] = await Promise.all([
        context.jobs.profile(detector),
        types.has(taskType) ? context.store.runs.historical(detector.id) : [],
      ]);
      return assemble(table, types, { ...profile, detector, task: historical ?? profile.run });
    },
  });
}
