/** The routes of administration: expiry, upgrade mode and memory. */
import { z } from 'zod';
import { ADMINISTRATOR_ROLE, covers } from '../../../common/access';
import { MEGABYTE } from '../../../common/byte_size';
import type { Detector } from '../../../common/detector';
import { MINUTE, SECOND } from '../../../common/duration';
import { ForbiddenError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import type { InstanceStats } from '../../../common/profile';
import { flag, numeric, whole } from '../../../common/spellings';
import { matchesWildcard } from '../../../common/wildcard';
import { inDialect } from '../../dialects/field_names';
import { FIELD_NAMES } from '../../dialects/ml/field_names';
import { translateJob } from '../../dialects/ml/job';
import { analysisConfigSchema, jobSchema } from '../../dialects/ml/job_schema';
import { section, span } from '../../dialects/ml/spellings';
import { neededMemoryLimit } from '../../engine/estimate';
import { parse } from '../../../common/validation';
import type { Context } from '../context';
import { route, type Route } from '../http/route';
import { changeable, JOBS, matchJobs } from './lookup';
import { ACKNOWLEDGED } from './replies';

/** Shorter than the host's idle time-out. */
const LONGEST_WAIT_MS = 1.5 * MINUTE;

const cardinalities = z.record(z.string(), whole(0)).default({});

/** Undefined for everything that is stored. */
async function expiring(expression: string | undefined, context: Context): Promise<Detector[] | undefined> {
  const { guard, catalog } = context;
  if (expression && !['_all', '*'].includes(expression))
    return changeable(context, await matchJobs(context, expression, {}));
  if (!guard || guard.isAdministrator) return undefined;
  return (await catalog.list('all')).filter((detector) => covers(catalog.rightTo(detector), 'change'));
}

function describeMemory({ instance, memory }: InstanceStats): JsonObject {
  const { total = 0, limit = 0, heap_limit = 0, budget = 0, models = 0 } = memory ?? {};
  return {
    name: instance,
    ephemeral_id: instance,
    transport_address: '',
    roles: ['ml'],
    attributes: {},
    jvm: { heap_max_in_bytes: heap_limit, java_inference_in_bytes: 0, java_inference_max_in_bytes: 0 },
    mem: {
      total_in_bytes: total,
      adjusted_total_in_bytes: limit,
      ml: {
        max_in_bytes: budget,
        native_code_overhead_in_bytes: 0,
        anomaly_detectors_in_bytes: models,
        data_frame_analytics_in_bytes: 0,
        native_inference_in_bytes: 0,
      },
    },
  };
}

const memoryRoutes = ['/_ml/memory/_stats', '/_ml/memory/{node_id}/_stats'].map((path) =>
  route({
    methods: ['GET'],
    path,
    summary: 'The memory of the instances that are at work, and what their models take of it',
    query: z.strictObject({ timeout: span.optional(), master_timeout: span.optional() }),
    async handle({ params: { node_id: expression = '_all' } }, { jobs, store, instanceId }) {
      const aliases: Record<string, string> = { _all: '*', 'ml:true': '*', _local: instanceId };
      const patterns = expression
        .split(',')
        .map((part) => (Object.hasOwn(aliases, part) ? aliases[part] : part));
      const [stats, { cluster_name }] = await Promise.all([
        jobs.stats(),
        store.cluster.request<{ cluster_name: string }>({ method: 'GET', path: '/' }),
      ]);
      const chosen = stats.filter(({ instance }) => patterns.some((each) => matchesWildcard(each, instance)));
      return {
        _nodes: { total: chosen.length, successful: chosen.length, failed: 0 },
        cluster_name,
        nodes: Object.fromEntries(chosen.map((each) => [each.instance, describeMemory(each)])),
      };
    },
  }),
);

export const upkeepRoutes: Route[] = [
  route({
    methods: ['DELETE'],
    path: '/_ml/_delete_expired_data/{job_id?}',
    summary: 'Delete expired results, snapshots and forecasts now',
    query: z.strictObject({
      requests_per_second: numeric(
        z.number().refine((rate) => rate > 0 || rate === -1, 'must be above 0, or -1 for no limit'),
      ).optional(),
      timeout: span.optional(),
    }),
    queryInBody: true,
    async handle({ params, query }, context) {
      const { requests_per_second: rate, timeout } = query;
      const detectors = await expiring(params.job_id, context);
      const waitMs = Math.min(timeout?.ms ?? Infinity, LONGEST_WAIT_MS);
      return { deleted: await context.jobs.deleteExpired({ detectors, rate }, waitMs) };
    },
  }),
  route({
    methods: ['POST'],
    path: '/_ml/set_upgrade_mode',
    summary: 'Halt all detectors, or let them go on',
    query: z.strictObject({ enabled: flag.default(false), timeout: span.optional() }),
    async handle({ query: { enabled, timeout } }, { guard, jobs }) {
      if (guard && !guard.isAdministrator)
        throw new ForbiddenError(
          `Upgrade mode halts everybody's detectors, so it takes the role ${ADMINISTRATOR_ROLE}.`,
        );
      await jobs.upgradeMode.set(enabled, Math.min(timeout?.ms ?? 30 * SECOND, LONGEST_WAIT_MS));
      return ACKNOWLEDGED;
    },
  }),
  route({
    methods: ['POST'],
    path: `${JOBS}/_estimate_model_memory`,
    summary: 'The model_memory_limit that a job needs',
    body: section({
      analysis_config: analysisConfigSchema,
      overall_cardinality: cardinalities,
      max_bucket_cardinality: cardinalities,
    }),
    handle: ({ body: { analysis_config, overall_cardinality } }) =>
      inDialect(FIELD_NAMES.job, () => {
        const rest = parse(jobSchema, { analysis_config: { detectors: [] }, data_description: {} });
        const { config } = translateJob('job', { ...rest, analysis_config });
        const bytes = neededMemoryLimit(config, new Map(Object.entries(overall_cardinality)));
        return { model_memory_estimate: `${BigInt(Math.ceil(bytes / MEGABYTE))}mb` };
      }),
  }),
  ...memoryRoutes,
];
