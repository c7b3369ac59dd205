import { z } from 'zod';
import type { JsonObject } from '../../../common/json';
import type { Counters, InstanceStats } from '../../../common/profile';
import { duration } from '../../../common/spellings';
import { matchesWildcard } from '../../../common/wildcard';
import type { Store } from '../../store/store';
import { hasEntities } from '../../store/tasks';
import type { Context } from '../context';
import { route, type Route } from '../http/route';
import type { Family } from './family';
import { typesOf } from './type_list';

/** What detectors and forecasters call their figures. */
interface StatNames {
  dialect: Family['dialect'];
  overall(
    counts: { count: number; withEntities: number },
    health: Awaited<ReturnType<Store['health']>>,
  ): JsonObject;
  counters: Record<string, keyof Counters>;
}

export const DETECTOR_STATS: StatNames = {
  dialect: 'detectors',
  overall: ({ count, withEntities }, health) => ({
    detector_count: count,
    single_stream_detector_count: count - withEntities,
    hc_detector_count: withEntities,
    anomaly_detectors_index_status: health.detectors,
    anomaly_results_index_status: health.results,
    anomaly_detection_job_index_status: health.state,
    models_checkpoint_index_status: health.checkpoints,
    anomaly_detection_state_status: health.state,
  }),
  counters: {
    ad_execute_request_count: 'rounds',
    ad_execute_failure_count: 'round_failures',
    ad_hc_execute_request_count: 'entity_rounds',
    ad_hc_execute_failure_count: 'entity_round_failures',
    ad_executing_batch_task_count: 'tasks_running',
    ad_canceled_batch_task_count: 'tasks_stopped',
    ad_total_batch_task_execution_count: 'tasks_started',
    ad_batch_task_failure_count: 'task_failures',
    ad_model_corruption_count: 'corrupt_checkpoints',
  },
};

function nodeStats(
  { counters, model_count, models }: InstanceStats,
  visible: Set<string>,
  names: StatNames,
): JsonObject {
  return {
    ...Object.fromEntries(
      Object.entries(names.counters).map(([name, counter]) => [name, counters[counter] ?? 0]),
    ),
    model_count,
    models: models
      .filter((model) => visible.has(model.detector_id))
      .map(({ model_id, detector_id, last_used_time, last_checkpoint_time, entity }) => ({
        model_id,
        config_id: detector_id,
        model_type: 'rcf',
        last_used_time,
        last_checkpoint_time,
        entity,
      })),
  };
}

function pick(stats: JsonObject, names: Set<string>): JsonObject {
  return Object.fromEntries(Object.entries(stats).filter(([name]) => names.has(name)));
}

function isChosen(instance: string, list: string, context: Context): boolean {
  const patterns = list
    .split(',')
    .map((name) => (name === '_all' ? '*' : name === '_local' ? context.instanceId : name));
  return patterns.some((pattern) => matchesWildcard(pattern, instance));
}

function statsRoute(path: string, named: StatNames): Route {
  return route({
    methods: ['GET'],
    path,
    summary: `Counts of ${named.dialect}, the health of the indices, and counters for each instance`,
    // Stats are read from an index, so there is no node to wait for.
    query: z.strictObject({ timeout: duration.optional() }),
    async handle({ params }, context) {
      const [detectors, health, instances] = await Promise.all([
        context.catalog.list(named.dialect),
        context.store.health(),
        context.jobs.stats(),
      ]);
      const withEntities = detectors.filter(hasEntities).length;
      const overall = named.overall({ count: detectors.length, withEntities }, health);
      const known = [...Object.keys({ ...overall, ...named.counters }), 'model_count', 'models'];
      const names = typesOf('stat', params.stat ?? '_all', known);
      const visible = new Set(detectors.map(({ id }) => id));
      const nodes = instances
        .filter(({ instance }) => isChosen(instance, params.nodeId ?? '_all', context))
        .map((stats) => [stats.instance, pick(nodeStats(stats, visible, named), names)]);
      return { ...pick(overall, names), nodes: Object.fromEntries(nodes) };
    },
  });
}

export function statsRoutes(base: string, names: StatNames): Route[] {
  return [`${base}/stats/{stat?}`, `${base}/{nodeId}/stats/{stat?}`].map((path) => statsRoute(path, names));
}
