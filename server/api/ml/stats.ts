import { z } from 'zod';
import type { CategorizerStats } from '../../../common/category';
import type { Detector } from '../../../common/detector';
import { formatDuration, SECOND } from '../../../common/duration';
import type { ForecastRequest } from '../../../common/forecast_request';
import type { JsonObject } from '../../../common/json';
import type { Profile } from '../../../common/profile';
import { isCatchingUp, NO_DATA, type Run } from '../../../common/run';
import { forecastsStats } from '../../dialects/ml/forecasts';
import { route, type Route } from '../http/route';
import { DATAFEEDS, JOBS, matchDatafeeds, matchFields, matchJobs } from './lookup';
import { withWarnings } from './replies';
import { datafeedId, jobOf } from '../../dialects/ml/extras';

const NO_CATEGORIES: CategorizerStats = {
  categorization_status: 'ok',
  categorized_doc_count: 0,
  total_category_count: 0,
  frequent_category_count: 0,
  rare_category_count: 0,
  dead_category_count: 0,
  failed_category_count: 0,
};

/** The words that Elastic's clients look for. */
const IN_UPGRADE_MODE = 'persistent task cannot be assigned while upgrade mode is enabled.';

export function nodeOf(instance: string): JsonObject {
  return { id: instance, name: instance, ephemeral_id: instance, attributes: {} };
}

/** Where it runs and, if it is held up, why. */
function placementOf({ run, diagnosis, halted }: Profile): JsonObject {
  const instance = run?.lease?.instance;
  const fault = diagnosis?.kind === 'failing' ? `${diagnosis.problem} ${diagnosis.remedy}` : '';
  return {
    node: instance && nodeOf(instance),
    assignment_explanation: halted ? IN_UPGRADE_MODE : fault,
    diagnosis,
  };
}

export function modelSizeStats(
  { id, model: settings, created_at }: Detector,
  run?: Pick<Run, 'model' | 'cursor' | 'updated_at'>,
): JsonObject {
  const model = run?.model;
  return {
    job_id: id,
    result_type: 'model_size_stats',
    // A closed job has nothing in memory; what it will need is the more useful figure.
    model_bytes: model ? model.bytes || model.peak_bytes : 0,
    peak_model_bytes: model?.peak_bytes ?? 0,
    model_bytes_exceeded: Math.max(0, (model?.bytes ?? 0) - (settings.memory_limit ?? Infinity)),
    model_bytes_memory_limit: settings.memory_limit,
    total_by_field_count: model?.by_field_count ?? 0,
    total_over_field_count: model?.over_field_count ?? 0,
    total_partition_field_count: model?.partition_field_count ?? 0,
    bucket_allocation_failures_count: model?.intervals_left_short ?? 0,
    entities_left_out: model?.entities_left_out ?? 0,
    memory_status: model?.memory_status ?? 'ok',
    ...(model?.categorizer ?? NO_CATEGORIES),
    categorizer_partitions: model?.categorizer_partitions?.sort((a, b) =>
      a.partition_field_value < b.partition_field_value ? -1 : 1,
    ),
    log_time: run?.updated_at ?? created_at,
    timestamp: run?.cursor,
  };
}

const perBucket = (ms: number, run?: Run): number | undefined =>
  run?.counts.bucket_count ? ms / run.counts.bucket_count : undefined;

function jobStats(detector: Detector, profile: Profile, forecasts: ForecastRequest[]): JsonObject {
  const { run } = profile;
  const { counts = NO_DATA, timing } = run ?? {};
  return {
    job_id: detector.id,
    state: run?.open ? 'opened' : run?.lease ? 'closing' : 'closed',
    data_counts: { job_id: detector.id, ...counts },
    model_size_stats: modelSizeStats(detector, run),
    forecasts_stats: forecastsStats(forecasts.filter(({ detector_id }) => detector_id === detector.id)),
    timing_stats: {
      job_id: detector.id,
      bucket_count: counts.bucket_count,
      total_bucket_processing_time_ms: timing?.processing_ms ?? 0,
      minimum_bucket_processing_time_ms: timing?.min_interval_ms,
      maximum_bucket_processing_time_ms: timing?.max_interval_ms,
      average_bucket_processing_time_ms: perBucket(timing?.processing_ms ?? 0, run),
    },
    ...(run?.open && {
      ...placementOf(profile),
      open_time: `${Math.max(0, Math.floor((Date.now() - run.opened_at) / SECOND))}s`,
    }),
  };
}

function runningState(run: Run): JsonObject {
  const { feed, backlog, cursor } = run;
  const realTime = feed?.until === undefined;
  return {
    real_time_configured: realTime,
    real_time_running: realTime && !isCatchingUp(run),
    search_interval: backlog && { start_ms: cursor ?? backlog.from, end_ms: backlog.to },
  };
}

function datafeedStats(detector: Detector, profile: Profile): JsonObject {
  const { run, late } = profile;
  const stats = {
    datafeed_id: datafeedId(jobOf(detector)),
    state: run?.feed ? 'started' : 'stopped',
    timing_stats: {
      job_id: detector.id,
      search_count: run?.timing.search_count ?? 0,
      bucket_count: run?.counts.bucket_count ?? 0,
      total_search_time_ms: run?.timing.search_ms ?? 0,
      average_search_time_per_bucket_ms: perBucket(run?.timing.search_ms ?? 0, run),
    },
    ...(run?.feed && { ...placementOf(profile), running_state: runningState(run) }),
  };
  const warnings = (run?.warnings ?? []).map(({ message }) => message);
  if (late?.documents) {
    const delay = formatDuration(late.suggested_delay_ms);
    warnings.push(
      `${late.documents} documents came after their buckets were read; raise query_delay to ${delay}.`,
    );
  }
  return withWarnings(stats, warnings);
}

const SUBJECTS = [
  { list: 'jobs', base: JOBS, id: 'job_id', match: matchJobs, describe: jobStats },
  { list: 'datafeeds', base: DATAFEEDS, id: 'datafeed_id', match: matchDatafeeds, describe: datafeedStats },
];

export const statsRoutes: Route[] = SUBJECTS.flatMap(({ list, base, id, match, describe }) =>
  [`${base}/_stats`, `${base}/{${id}}/_stats`].map((path) =>
    route({
      methods: ['GET'],
      path,
      summary: `State and counts of ${list}`,
      query: z.strictObject(matchFields),
      async handle({ params, query }, context) {
        const detectors = await match(context, params[id], query);
        const [profiles, forecasts] = await Promise.all([
          context.jobs.profiles(detectors),
          list === 'jobs'
            ? context.jobs.forecasts.list(detectors.length === 1 ? detectors[0].id : undefined)
            : [],
        ]);
        return {
          count: detectors.length,
          [list]: detectors.map((each, at) => describe(each, profiles[at], forecasts)),
        };
      },
    }),
  ),
);
