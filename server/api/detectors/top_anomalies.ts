import { z } from 'zod';
import type { Detector } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import type { StoredSeries } from '../../../common/result';
import { anyCase, commaList, flag, instant, whole } from '../../../common/spellings';
import type { Context } from '../context';
import { route } from '../http/route';
import { DETECTORS, lookUp } from './lookup';

const PAGE_SIZE = 1000;

const bodySchema = z
  .strictObject({
    start_time_ms: instant,
    end_time_ms: instant,
    size: whole(1, 1000).default(10),
    order: anyCase(['severity', 'occurrence']).default('severity'),
    category_field: commaList.default([]),
    task_id: z.string().optional(),
  })
  .refine((body) => body.end_time_ms > body.start_time_ms, {
    path: ['end_time_ms'],
    error: 'must be after start_time_ms',
  });

type Body = z.output<typeof bodySchema>;

interface Tally {
  key: Record<string, string>;
  doc_count: number;
  max_anomaly_grade: number;
}

interface Page {
  series: {
    after_key?: JsonObject;
    buckets: Array<{
      doc_count: number;
      grade: { value: number };
      sample: { hits: { hits: Array<{ _source: Pick<StoredSeries, 'entity'> }> } };
    }>;
  };
}

const ORDERS: Record<Body['order'], (a: Tally, b: Tally) => number> = {
  severity: (a, b) => b.max_anomaly_grade - a.max_anomaly_grade || b.doc_count - a.doc_count,
  occurrence: (a, b) => b.doc_count - a.doc_count || b.max_anomaly_grade - a.max_anomaly_grade,
};

function pageRequest(body: Body, after: JsonObject | undefined): JsonObject {
  const filter = [
    { range: { anomaly_grade: { gt: 0 } } },
    { range: { data_end_time: { gte: body.start_time_ms, lte: body.end_time_ms, format: 'epoch_millis' } } },
  ];
  const series = {
    composite: { size: PAGE_SIZE, sources: [{ id: { terms: { field: 'series_id' } } }], after },
    aggs: {
      grade: { max: { field: 'anomaly_grade' } },
      sample: { top_hits: { size: 1, _source: ['entity'] } },
    },
  };
  return { size: 0, query: { bool: { filter } }, aggs: { series } };
}

/** Entities are nested, so OpenSearch tallies each series, and we merge those that share the chosen fields. */
async function tally(
  detector: Detector,
  taskId: string | null,
  body: Body,
  context: Context,
): Promise<Tally[]> {
  const fields = body.category_field.length > 0 ? body.category_field : detector.analyses[0].partition;
  const tallies = new Map<string, Tally>();
  let after: JsonObject | undefined;
  do {
    const reply = await context.catalog.searchResults<never, Page>(
      { detectors: [detector], taskId },
      pageRequest(body, after),
    );
    const { buckets = [], after_key } = reply.aggregations?.series ?? {};
    for (const { doc_count, grade, sample } of buckets) {
      const entity = (sample.hits.hits[0]._source.entity ?? []).filter(({ name }) => fields.includes(name));
      const id = JSON.stringify(entity);
      const known = tallies.get(id);
      tallies.set(id, {
        key: Object.fromEntries(entity.map(({ name, value }) => [name, value])),
        doc_count: doc_count + (known?.doc_count ?? 0),
        max_anomaly_grade: Math.max(grade.value, known?.max_anomaly_grade ?? 0),
      });
    }
    after = buckets.length === PAGE_SIZE ? after_key : undefined;
  } while (after);
  return [...tallies.values()];
}

async function historicalTaskId(
  detector: Detector,
  given: string | undefined,
  { store }: Context,
): Promise<string> {
  const id = given ?? (await store.runs.historical(detector.id)).at(0)?.task_id;
  if (id === undefined)
    throw new InputError('historical', 'the detector has no historical analysis; start one first');
  return id;
}

export const topAnomaliesRoute = route({
  methods: ['GET', 'POST'],
  path: `${DETECTORS}/{id}/results/_topAnomalies`,
  summary: 'The entities with the worst or the most anomalies',
  query: z.strictObject({ historical: flag.default(false) }),
  body: bodySchema,
  async handle({ params, query, body }, context) {
    const { value: detector } = await lookUp(context, params.id);
    const { partition } = detector.analyses[0];
    if (partition.length === 0)
      throw new InputError('category_field', 'the detector has none; use results/_search instead');
    const stranger = body.category_field.find((field) => !partition.includes(field));
    if (stranger)
      throw new InputError(
        'category_field',
        `"${stranger}" is not one of the detector's: ${partition.join(', ')}`,
      );
    if (body.task_id && !query.historical)
      throw new InputError('task_id', 'needs the parameter historical=true');
    const taskId = query.historical ? await historicalTaskId(detector, body.task_id, context) : null;
    const tallies = await tally(detector, taskId, body, context);
    return { buckets: tallies.sort(ORDERS[body.order]).slice(0, body.size) };
  },
});
