import { z } from 'zod';
import type { Right } from '../../../common/access';
import type { SearchReply } from '../../../common/cluster';
import { resultOptionsSchema } from '../../../common/detector';
import { ForbiddenError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { LIMITS } from '../../../common/limits';
import { flag, jsonObject, whole } from '../../../common/spellings';
import { parse } from '../../../common/validation';
import { not } from '../../store/queries';
import { screened } from '../access/search_screen';
import type { ResultScope } from '../../store/store';
import type { Context } from '../context';
import { route, type Route } from '../http/route';
import { DETECTOR_FAMILY, type Family } from './family';
import { DETECTORS } from './lookup';

export const pagingFields = {
  from: whole(0, LIMITS.resultWindow).optional(),
  size: whole(0, LIMITS.resultWindow).optional(),
};

/** A user's search body, with the paging of the query string and a filter of ours. */
export function narrowed(
  given: JsonObject,
  { from, size }: { from?: number; size?: number },
  filter: JsonObject,
  { guard }: Context,
): JsonObject & { query: JsonObject } {
  const body = guard ? screened(given) : given;
  const query = { bool: { must: body.query ?? { match_all: {} }, filter } };
  return { ...body, from: from ?? body.from, size: size ?? body.size, query };
}

/** Jobs of the `_ml` dialect share the result indices; results of deleted detectors stay searchable. */
async function notOfJobs({ catalog }: Context): Promise<JsonObject> {
  const jobs = await catalog.list('ml');
  return not({ terms: { detector_id: jobs.map(({ id }) => id) } });
}

/** On a secured cluster, only administrators reach the results of deleted detectors, and any custom index. */
export async function scopeOf(
  { catalog, guard }: Context,
  right: Right,
  custom?: ResultScope['custom'],
  dialect: Family['dialect'] = 'detectors',
): Promise<ResultScope> {
  if (!guard || guard.isAdministrator) return { custom };
  const visible = (await catalog.list(dialect)).filter((detector) => guard.may(right, detector));
  const inCustom = visible.filter(({ results }) => custom && results.index === custom.index);
  if (custom && inCustom.length === 0)
    throw new ForbiddenError(
      `No detector that you may see writes to ${custom.index}; ask its owner to share one.`,
    );
  return { custom, detectors: [...inCustom, ...visible.filter(({ results }) => !results.index)] };
}

function withoutUiMetadata(reply: SearchReply<JsonObject>): SearchReply<JsonObject> {
  for (const hit of reply.hits.hits) delete hit._source?.ui_metadata;
  return reply;
}

export function listingRoutes({ path, dialect, noun, describe }: Family): Route[] {
  return [
    route({
      methods: ['GET', 'POST'],
      path: `${path}/_search`,
      summary: `Search ${dialect} with query DSL`,
      query: z.strictObject(pagingFields),
      body: jsonObject,
      async handle({ query, body }, context) {
        const { catalog, store, headers } = context;
        const values = (await catalog.list(dialect)).map(({ id }) => id);
        const search = {
          ...narrowed(body, query, { ids: { values } }, context),
          version: true,
          seq_no_primary_term: true,
        };
        const reply = await store.detectors.search(search);
        return String(headers['user-agent']).includes('OpenSearch Dashboards')
          ? reply
          : withoutUiMetadata(reply);
      },
    }),
    route({
      methods: ['GET'],
      path: `${path}/count`,
      summary: `Count the ${dialect}`,
      handle: async (_, { catalog }) => ({ count: (await catalog.list(dialect)).length, match: false }),
    }),
    route({
      methods: ['GET'],
      path: `${path}/match`,
      summary: 'Tell whether a name is taken',
      query: z.strictObject({ name: z.string() }),
      handle: async ({ query }, { catalog }) => ({
        count: 0,
        match: (await catalog.list('all')).some(({ name }) => name === query.name),
      }),
    }),
    route({
      methods: ['GET', 'POST'],
      path: `${path}/tasks/_search`,
      summary: 'Search real-time and historical tasks with query DSL',
      query: z.strictObject(pagingFields),
      body: jsonObject,
      async handle({ query, body }, context) {
        const { catalog, store } = context;
        const detectors = new Map((await catalog.list(dialect)).map((detector) => [detector.id, detector]));
        const reply = await store.runs.search(
          narrowed(body, query, { terms: { detector_id: [...detectors.keys()] } }, context),
        );
        for (const { _source: task } of body._source === undefined ? reply.hits.hits : []) {
          const detector = detectors.get(String(task?.detector_id));
          if (detector) task[noun] = describe(detector);
        }
        return reply;
      },
    }),
  ];
}

export const searchRoutes = [
  ...listingRoutes(DETECTOR_FAMILY),
  route({
    methods: ['GET', 'POST'],
    path: `${DETECTORS}/results/_search/{index?}`,
    summary: 'Search results with query DSL, in the default indices and a custom one',
    query: z.strictObject({ ...pagingFields, only_query_custom_result_index: flag.default(false) }),
    body: jsonObject,
    async handle({ params, query, body }, context) {
      // OpenSearch's UI ends the name with `*`, to reach the indices behind the alias.
      const index = parse(resultOptionsSchema.shape.index, params.index?.replace(/\*$/, ''), 'index');
      const custom = index === undefined ? undefined : { index, only: query.only_query_custom_result_index };
      const search = narrowed(body, query, await notOfJobs(context), context);
      return context.store.results.search(await scopeOf(context, 'read', custom), search);
    },
  }),
  route({
    methods: ['DELETE'],
    path: `${DETECTORS}/results`,
    summary: 'Delete the results that match a query, in the default indices',
    body: z.strictObject({ query: jsonObject }),
    async handle({ body }, context) {
      const { query } = narrowed(body, {}, await notOfJobs(context), context);
      return context.store.results.delete(await scopeOf(context, 'change'), query);
    },
  }),
];
