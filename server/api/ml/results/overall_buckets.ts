import { z } from 'zod';
import type { Detector } from '../../../../common/detector';
import { formatDuration, intervalStart, SECOND } from '../../../../common/duration';
import { InputError } from '../../../../common/errors';
import type { JsonObject } from '../../../../common/json';
import { LIMITS } from '../../../../common/limits';
import { whole } from '../../../../common/spellings';
import { all } from '../../../store/queries';
import type { Context } from '../../context';
import { route } from '../../http/route';
import { matchFields, matchJobs } from '../lookup';
import { span } from '../../../dialects/ml/spellings';
import { IS_BUCKET } from './buckets';
import { lowestScore, rangeFields, RESULTS, within, type Range } from './search';

/** One job in one overall bucket. */
interface Cell {
  key: { time: number; job: string };
  score: { value: number };
  interim: { doc_count: number };
}

interface Cells {
  cells?: { buckets: Cell[]; after_key?: JsonObject };
}

/** The cells of one overall bucket after another. */
async function* rowsOf(
  { catalog }: Context,
  detectors: Detector[],
  spanMs: number,
  range: Range,
): AsyncGenerator<Cell[]> {
  const sources = [
    { time: { date_histogram: { field: 'data_start_time', fixed_interval: `${spanMs}ms` } } },
    { job: { terms: { field: 'detector_id' } } },
  ];
  const aggs = { score: { max: { field: 'score' } }, interim: { filter: { term: { is_interim: true } } } };
  const scope = { detectors, kind: 'buckets' as const, taskId: null };
  let row: Cell[] = [];
  let after: JsonObject | undefined;
  do {
    const cells = { composite: { size: LIMITS.resultWindow, sources, after }, aggs };
    const body = { size: 0, query: all(IS_BUCKET, within(range)), aggs: { cells } };
    const page = (await catalog.searchResults<unknown, Cells>(scope, body)).aggregations?.cells;
    for (const cell of page?.buckets ?? []) {
      if (row.length > 0 && row[0].key.time !== cell.key.time) {
        yield row;
        row = [];
      }
      row.push(cell);
    }
    after = page?.buckets.length === LIMITS.resultWindow ? page.after_key : undefined;
  } while (after);
  if (row.length > 0) yield row;
}

function overallScore(row: Cell[], topN: number): number {
  const top = row
    .map(({ score }) => score.value)
    .sort((a, b) => b - a)
    .slice(0, topN);
  return top.reduce((sum, score) => sum + score, 0) / top.length;
}

export const overallBucketsRoute = route({
  methods: ['GET', 'POST'],
  path: `${RESULTS}/overall_buckets`,
  summary: 'The mean of the `top_n` highest bucket scores of several jobs',
  query: z.strictObject({
    ...matchFields,
    ...rangeFields,
    overall_score: lowestScore,
    top_n: whole(1).default(1),
    bucket_span: span.optional(),
  }),
  queryInBody: true,
  async handle({ params, query }, context) {
    const detectors = await matchJobs(context, params.job_id, query);
    if (detectors.length === 0) return { count: 0, overall_buckets: [] };
    const longest = Math.max(...detectors.map(({ interval_ms }) => interval_ms));
    const spanMs = query.bucket_span?.ms ?? longest;
    if (spanMs < longest)
      throw new InputError(
        'bucket_span',
        `must be at least ${formatDuration(longest)}, the longest of the jobs`,
      );
    // An overall bucket is in the range, whole, if it starts there.
    const [start, end] = [query.start, query.end].map(
      (time) => time && intervalStart(time + spanMs - 1, spanMs),
    );
    const buckets: JsonObject[] = [];
    for await (const row of rowsOf(context, detectors, spanMs, { ...query, start, end })) {
      const score = overallScore(row, query.top_n);
      if (score < (query.overall_score ?? 0)) continue;
      if (buckets.length === LIMITS.resultWindow) {
        const problem = `gives more than ${LIMITS.resultWindow} buckets; lengthen it, or set start, end or overall_score`;
        throw new InputError('bucket_span', problem);
      }
      buckets.push({
        result_type: 'overall_bucket',
        timestamp: row[0].key.time,
        bucket_span: spanMs / SECOND,
        overall_score: score,
        jobs: row.map((cell) => ({ job_id: cell.key.job, max_anomaly_score: cell.score.value })),
        is_interim: row.some(({ interim }) => interim.doc_count > 0),
      });
    }
    return { count: buckets.length, overall_buckets: buckets };
  },
});
