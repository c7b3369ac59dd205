import { z } from 'zod';
import { isSparse } from '../../../common/app/analyses';
import { MEGABYTE, parseByteSize } from '../../../common/byte_size';
import type { Detector } from '../../../common/detector';
import { DAY, formatDuration } from '../../../common/duration';
import { ConflictError, InputError, NotFoundError, UserError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { PROJECTION_LIMITS } from '../../../common/projection/projection';
import { flag, whole } from '../../../common/spellings';
import { formatWhole } from '../../../common/wording';
import { describeForecastRequest, describePrediction } from '../../dialects/ml/forecasts';
import { bound, span } from '../../dialects/ml/spellings';
import { isUnderWay } from '../../jobs/forecasts/forecasts';
import { all } from '../../store/queries';
import { hasEntityField } from '../app/views/subjects';
import { route, type Route } from '../http/route';
import { findJob, JOBS, matching } from './lookup';
import { onPage, pageOf, pagingFields } from './paging';
import { ACKNOWLEDGED } from './replies';

const FORECASTS = `${JOBS}/{job_id}/_forecast`;

const noForecast =
  (jobId: string) =>
  (id: string): Error =>
    new NotFoundError(`No forecast(s) [${id}] exists for job [${jobId}]`);

/** A forecast holds one series at a time, which takes less than the lowest of these. */
const maxModelMemory = z.union([z.string(), z.number()]).refine((size) => {
  const bytes = parseByteSize(String(size)) ?? 0;
  return bytes >= MEGABYTE && bytes < 500 * MEGABYTE;
}, 'must be a size of at least 1mb, and less than 500mb');

function requireForecastable({ analyses }: Detector): void {
  if (analyses.some(({ over }) => over))
    throw new UserError(
      'Forecast is not supported for population analysis; use a job without an over field',
      400,
    );
  if (analyses.every(isSparse))
    throw new UserError(
      'Forecast is not supported for the rare, freq_rare, lat_long and time functions',
      400,
    );
}

function horizonOf({ interval_ms: interval }: Detector, durationMs: number): number {
  const horizon = Math.ceil(durationMs / interval);
  if (durationMs < interval) {
    const spans = `${formatDuration(durationMs)}/${formatDuration(interval)}`;
    throw new InputError('duration', `must be greater or equal to the bucket span: [${spans}]`);
  }
  if (horizon <= PROJECTION_LIMITS.horizon) return horizon;
  throw new InputError('duration', `must be at most ${formatWhole(PROJECTION_LIMITS.horizon)} bucket spans`);
}

export const forecastRoutes: Route[] = [
  route({
    methods: ['POST'],
    path: FORECASTS,
    summary: 'Begin a forecast of every series of an open job',
    query: z.strictObject({
      job_id: z.string().optional(),
      duration: span.optional(),
      expires_in: span.prefault('14d'),
      max_model_memory: maxModelMemory.optional(),
    }),
    queryInBody: true,
    async handle({ params, query }, context) {
      const { value: job } = await findJob(context, params.job_id, 'change');
      const horizon = query.duration
        ? horizonOf(job, query.duration.ms)
        : Math.min(Math.ceil(DAY / job.interval_ms), PROJECTION_LIMITS.horizon);
      requireForecastable(job);
      const { id } = await context.jobs.forecasts.request(job, horizon, query.expires_in.ms || undefined);
      return { ...ACKNOWLEDGED, forecast_id: id };
    },
  }),
  route({
    methods: ['DELETE'],
    path: `${FORECASTS}/{forecast_id?}`,
    summary: 'Delete forecasts',
    query: z.strictObject({ allow_no_forecasts: flag.default(true), timeout: span.optional() }),
    async handle({ params: { job_id, forecast_id: ids = '_all' }, query }, context) {
      const { allow_no_forecasts: allow_no_match } = query;
      const job = await findJob(context, job_id, 'change').catch((error) => {
        if (!(error instanceof NotFoundError)) throw error;
      });
      const stored = job ? await context.jobs.forecasts.list(job_id) : [];
      const doomed = matching(stored, ({ id }) => [id], noForecast(job_id), ids, { allow_no_match });
      const busy = doomed.find(isUnderWay);
      if (busy) throw new ConflictError(`The forecast ${busy.id} is still being made; wait for it to finish`);
      await context.store.requestedForecasts.delete(doomed);
      return ACKNOWLEDGED;
    },
  }),
  route({
    methods: ['GET'],
    path: `${FORECASTS}/{forecast_id?}`,
    summary: "The state of a job's forecasts, newest first",
    query: z.strictObject({ ...pagingFields, allow_no_forecasts: flag.default(true) }),
    async handle({ params: { job_id, forecast_id: ids }, query }, context) {
      await findJob(context, job_id);
      const stored = await context.jobs.forecasts.list(job_id);
      const options = { allow_no_match: query.allow_no_forecasts };
      const found = matching(stored, ({ id }) => [id], noForecast(job_id), ids, options);
      found.sort((a, b) => b.created_at - a.created_at);
      return { count: found.length, forecasts: onPage(found, query).map(describeForecastRequest) };
    },
  }),
  route({
    methods: ['GET', 'POST'],
    path: `${JOBS}/{job_id}/results/forecasts/{forecast_id}`,
    summary: 'The values and bounds of a forecast, in time order',
    query: z.strictObject({
      ...pagingFields,
      start: bound,
      end: bound,
      detector_index: whole(0).optional(),
      partition_field_value: z.string().optional(),
      by_field_value: z.string().optional(),
    }),
    queryInBody: true,
    async handle({ params, query }, context) {
      const { value: job } = await findJob(context, params.job_id);
      const request = (await context.jobs.forecasts.list(job.id)).find(({ id }) => id === params.forecast_id);
      if (!request) throw noForecast(job.id)(params.forecast_id);
      const having = (name: string = '', value?: string): JsonObject | undefined =>
        value === undefined
          ? undefined
          : hasEntityField({ term: { 'entity.name': name } }, { term: { 'entity.value': value } });
      const should = job.analyses.map(({ partition, by }, index) =>
        all(
          { term: { analysis_index: index } },
          having(partition[0], query.partition_field_value),
          having(by, query.by_field_value),
        ),
      );
      const filter = all(
        { range: { time: { gte: query.start, lt: query.end, format: 'epoch_millis' } } },
        query.detector_index === undefined ? undefined : { term: { analysis_index: query.detector_index } },
        { bool: { should } },
      );
      const { count, predictions } = await context.store.requestedForecasts.read(
        request,
        filter,
        pageOf(query),
      );
      return { count, forecasts: predictions.map((each) => describePrediction(job, each)) };
    },
  }),
];
