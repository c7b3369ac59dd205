import { z } from 'zod';
import { type Cluster, ClusterError, requireComplete, type SearchReply } from '../../common/cluster';
import { messageOf, UserError } from '../../common/errors';
import { jsonObject } from '../../common/spellings';
import { parse } from '../../common/validation';
import type { RequestHandler, Router, Validator } from '../../server/host';
import { clusterOf } from '../../server/source/client';
import { indexPath } from '../../server/source/indices';
import type { FoundDocuments, MetricFields, MetricPoint } from '../metric';

const BUCKETS = 300;
const DOCUMENTS = 500;
const NUMBER_TYPES = /^(long|integer|short|byte|double|float|half_float|scaled_float|unsigned_long)$/;

const index = z
  .string()
  .min(1)
  .transform((text) => indexPath(text.split(',')));

const searchSchema = z.object({
  index,
  timeField: z.string(),
  start: z.number(),
  end: z.number(),
  filters: z
    .array(z.object({ meta: z.object({ negate: z.boolean().default(false) }), query: jsonObject }))
    .default([]),
  query: z.string().default(''),
});

const metricSchema = searchSchema.extend({
  aggregation: z.enum(['count', 'avg', 'sum', 'min', 'max']),
  field: z.string().optional(),
});

/** What the board's metric chart and Discover read, as the caller. In Dashboards, its own do this. */
export function registerBoardRoutes(router: Router): void {
  router.get(
    { path: '/api/board/fields', validate: { query: validator(z.object({ index })) } },
    asCaller((cluster, { query }) => fieldsOf(cluster, query.index)),
  );
  router.post(
    { path: '/api/board/metric', validate: { body: validator(metricSchema) } },
    asCaller((cluster, { body }) => pointsOf(cluster, body)),
  );
  router.post(
    { path: '/api/board/documents', validate: { body: validator(searchSchema) } },
    asCaller((cluster, { body }) => documentsOf(cluster, body)),
  );
}

function validator<T>(schema: z.ZodType<T>): Validator<T> {
  return (data, { ok }) => ok(parse(schema, data));
}

function asCaller<Query, Body>(
  read: (cluster: Cluster, request: { query: Query; body: Body }) => Promise<object>,
): RequestHandler<unknown, Query, Body> {
  return async ({ core }, request, response) => {
    try {
      return response.ok({ body: await read(clusterOf(core.opensearch.client.asCurrentUser), request) });
    } catch (error) {
      if (!(error instanceof ClusterError || error instanceof UserError)) throw error;
      return response.custom({ statusCode: error.status || 503, body: messageOf(error) });
    }
  };
}

async function fieldsOf(cluster: Cluster, path: string): Promise<MetricFields> {
  const { fields } = await cluster.request<{ fields: Record<string, object> }>({
    method: 'GET',
    path: `/${path}/_field_caps`,
    query: { fields: '*', ignore_unavailable: true },
  });
  const ofType = (pattern: RegExp): string[] =>
    Object.keys(fields)
      .filter(
        (name) => !name.startsWith('_') && Object.keys(fields[name]).every((type) => pattern.test(type)),
      )
      .sort();
  return { dates: ofType(/^date(_nanos)?$/), numbers: ofType(NUMBER_TYPES) };
}

function queryOf({ timeField, start, end, filters, query }: z.output<typeof searchSchema>): object {
  const clauses = (negated: boolean): object[] =>
    filters.filter(({ meta }) => meta.negate === negated).map((filter) => filter.query);
  const filter = [
    { range: { [timeField]: { gte: start, lte: end, format: 'epoch_millis' } } },
    ...(query ? [{ query_string: { query } }] : []),
    ...clauses(false),
  ];
  return { bool: { filter, must_not: clauses(true) } };
}

async function documentsOf(cluster: Cluster, search: z.output<typeof searchSchema>): Promise<FoundDocuments> {
  const reply = await cluster.request<SearchReply<Record<string, unknown>>>({
    method: 'POST',
    path: `/${search.index}/_search`,
    body: {
      size: DOCUMENTS,
      track_total_hits: true,
      query: queryOf(search),
      sort: [{ [search.timeField]: { order: 'desc', unmapped_type: 'date', numeric_type: 'date' } }],
    },
  });
  const { total, hits } = requireComplete(reply).hits;
  return {
    total: total?.value ?? 0,
    documents: hits.map(({ sort, _source }) => ({ time: Number(sort?.[0]), source: _source })),
  };
}

async function pointsOf(cluster: Cluster, metric: z.output<typeof metricSchema>): Promise<MetricPoint[]> {
  const { timeField, aggregation, field } = metric;
  const series = {
    auto_date_histogram: { field: timeField, buckets: BUCKETS },
    aggs: aggregation === 'count' ? {} : { metric: { [aggregation]: { field } } },
  };
  type Buckets = { buckets: Array<{ key: number; doc_count: number; metric?: { value: number | null } }> };
  const reply = await cluster.request<SearchReply<unknown, { series: Buckets }>>({
    method: 'POST',
    path: `/${metric.index}/_search`,
    body: { size: 0, query: queryOf(metric), aggs: { series } },
  });
  const buckets = requireComplete(reply).aggregations?.series.buckets ?? [];
  return buckets.map((bucket) => ({
    time: bucket.key,
    value: bucket.metric ? bucket.metric.value : bucket.doc_count,
  }));
}
