import { z } from 'zod';
import type { Detector } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import { isObject, type JsonObject } from '../../../common/json';
import { commaList, flag, instant, whole } from '../../../common/spellings';
import { obtain } from '../../engine/entity';
import { seriesIn, type Search } from '../../jobs/forecasts/stored_series';
import { all } from '../../store/queries';
import { screened } from '../access/search_screen';
import type { Context } from '../context';
import { route } from '../http/route';
import { findForecaster, FORECASTERS } from './family';
import { rankingFields, rankingOf, type Ranking } from './rankings';

const GROUPS_AT_ONCE = 200;

const bodySchema = z.strictObject({
  forecast_from: instant,
  size: whole(1, 50).default(5),
  split_by: commaList.default([]),
  run_once: flag.default(false),
  task_id: z.string().optional(),
  ...rankingFields,
});

type Body = z.output<typeof bodySchema>;

interface Group {
  key: Record<string, string>;
  series: string[];
}

interface Measured {
  key: Group['key'];
  doc_count: number;
  values: number[];
}

async function taskOf({ id }: Detector, body: Body, { store }: Context): Promise<string | null> {
  if (body.task_id && !body.run_once) throw new InputError('task_id', 'needs run_once to be true');
  if (!body.run_once) return null;
  const task = body.task_id ?? (await store.runs.historical(id)).at(0)?.task_id;
  if (task === undefined) throw new InputError('run_once', 'the forecaster has no backtest; run one first');
  return task;
}

function splitOf({ analyses: [{ partition }] }: Detector, chosen: string[]): string[] {
  if (partition.length === 0)
    throw new InputError('category_field', 'the forecaster has none; use results/_search instead');
  const stranger = chosen.find((field) => !partition.includes(field));
  if (stranger)
    throw new InputError('split_by', `"${stranger}" is not one of the forecaster's: ${partition.join(', ')}`);
  return chosen.length > 0 ? chosen : partition;
}

/** Entities are nested, so the series are listed first, and those that share the chosen fields put together. */
async function groupsOf(search: Search, query: JsonObject, fields: string[]): Promise<Group[]> {
  const groups = new Map<string, Group>();
  for await (const { series_id, entity = [] } of seriesIn(search, query)) {
    const own = entity.filter(({ name }) => fields.includes(name));
    const key = Object.fromEntries(own.map(({ name, value }) => [name, value]));
    if (own.length === fields.length)
      obtain(groups, JSON.stringify(own), () => ({ key, series: [] })).series.push(series_id);
  }
  return [...groups.values()];
}

/** NaN where the group has no value. Percentiles give their first. */
function numberIn(reply: unknown, position: number): number {
  const { value, values } = isObject(reply) ? reply : ({} as JsonObject);
  const found = isObject(values) ? Object.values(values)[0] : value;
  if (typeof found === 'number' || found === null) return found ?? NaN;
  throw new InputError(`subaggregations.${position}`, 'must give one number, as max or avg do');
}

async function measure(
  search: Search,
  query: JsonObject,
  groups: Group[],
  { measures }: Ranking,
): Promise<Measured[]> {
  type Reply = { groups: { buckets: Array<JsonObject & { doc_count: number }> } };
  const aggs = Object.fromEntries(measures.map(({ aggregation }, m) => [`m${m}`, aggregation]));
  const measured: Measured[] = [];
  for (let at = 0; at < groups.length; at += GROUPS_AT_ONCE) {
    const some = groups.slice(at, at + GROUPS_AT_ONCE);
    const filters = some.map(({ series }) => ({ terms: { series_id: series } }));
    const { aggregations } = await search<Reply>({
      size: 0,
      query: all(query, { terms: { series_id: some.flatMap(({ series }) => series) } }),
      aggs: { groups: { filters: { filters }, aggs } },
    });
    for (const [position, bucket] of (aggregations?.groups.buckets ?? []).entries()) {
      const values = measures.map((_, m) => numberIn(bucket[`m${m}`], m));
      if (!Number.isNaN(values[0]))
        measured.push({ key: some[position].key, doc_count: bucket.doc_count, values });
    }
  }
  return measured;
}

export const topForecastsRoute = route({
  methods: ['GET', 'POST'],
  path: `${FORECASTERS}/{id}/results/_topForecasts`,
  summary: 'The entities with the highest, lowest, surest or least sure forecasts',
  body: bodySchema,
  async handle({ params, body }, context) {
    const { value: forecaster } = await findForecaster(context, params.id);
    const fields = splitOf(forecaster, body.split_by);
    const ranking = rankingOf(body, forecaster.forecast?.horizon ?? 1);
    const { filter, measures } = ranking;
    if (context.guard) {
      const aggs = Object.fromEntries(measures.map(({ name, aggregation }) => [name, aggregation]));
      screened({ query: filter, aggs });
    }
    const scope = { detectors: [forecaster], taskId: await taskOf(forecaster, body, context) };
    const search: Search = (request) => context.catalog.searchResults(scope, request);
    const { forecast_from: gte } = body;
    const made = { data_end_time: { gte, lt: gte + forecaster.interval_ms, format: 'epoch_millis' } };
    const query = all({ range: made }, filter);
    const measured = await measure(search, query, await groupsOf(search, query, fields), ranking);
    const order = (a: Measured, b: Measured): number =>
      measures.reduce(
        (so, { descending }, m) => so || (a.values[m] - b.values[m]) * (descending ? -1 : 1) || 0,
        0,
      );
    return {
      buckets: measured
        .sort(order)
        .slice(0, body.size)
        .map(({ key, doc_count, values }, bucket_index) => ({
          key,
          doc_count,
          bucket_index,
          ...Object.fromEntries(measures.map(({ name }, m) => [name, values[m]])),
        })),
    };
  },
});
