/** A datafeed is the part of a detector's source that says where to read. */
import { z } from 'zod';
import type { DetectorConfig } from '../../../common/detector';
import { HOUR, MINUTE } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { identifierSchema } from '../../../common/rule';
import type { IndicesOptions } from '../../../common/source';
import { anyCase, flag, jsonObject, whole } from '../../../common/spellings';
import { indexOptionFields, indexOptionsOf } from '../index_options';
import { datafeedId, type Job } from './extras';
import { section, span, spanText, unsupported } from './spellings';

const QUERY_DELAY_MS = MINUTE;
const MANUAL_CHUNK_MS = 3 * HOUR;

/** OpenSearch has no throttled indices, so either value of `ignore_throttled` holds. */
export const indicesOptionFields = { ...indexOptionFields, ignore_throttled: flag.optional() };

/** Elastic's clients expect it in a reply. A datafeed that names none sizes its pages to the data. */
export const DEFAULT_SCROLL_SIZE = 1000;

const indexList = z.preprocess(
  (value) => (typeof value === 'string' ? [value] : value),
  z.array(z.string()).min(1),
);
const definitions = z.record(z.string(), jsonObject);

export const datafeedSchema = section(
  {
    datafeed_id: identifierSchema.optional(),
    job_id: z.string().optional(),
    indices: indexList.optional(),
    indexes: indexList.optional(),
    indices_options: section(indicesOptionFields).optional(),
    query: jsonObject.optional(),
    aggregations: jsonObject.optional(),
    aggs: jsonObject.optional(),
    script_fields: definitions.optional(),
    runtime_mappings: definitions.optional(),
    query_delay: span.optional(),
    frequency: span.optional(),
    scroll_size: whole(1).optional(),
    chunking_config: section({
      mode: anyCase(['auto', 'manual', 'off']),
      time_span: span.optional(),
    }).optional(),
    delayed_data_check_config: section({
      enabled: flag.default(true),
      check_window: span.optional(),
    }).optional(),
    max_empty_searches: whole(-1).optional(),
    headers: unsupported("a datafeed searches with the rights of the job's owner, so remove it"),
  },
  ['authorization', 'state', 'node', 'assignment_explanation', 'timing_stats', 'running_state', 'warnings'],
);

export type Datafeed = z.output<typeof datafeedSchema>;

/** Elastic's rule, which gives interim results for all but short buckets. */
function defaultFrequency({ interval_ms: interval, source }: DetectorConfig): number | undefined {
  // With aggregations a frequency must be a multiple of the histogram's interval, as the bucket span is.
  if (source.aggregations || interval <= 2 * MINUTE) return undefined;
  if (interval <= 20 * MINUTE) return interval / 2;
  return interval <= 12 * HOUR ? 10 * MINUTE : HOUR;
}

function either<K extends keyof Datafeed>(feed: Datafeed, name: K, alias: K): Datafeed[K] {
  if (feed[name] && feed[alias]) throw new InputError(`datafeed.${alias}`, `means ${name}; give only one`);
  return feed[name] ?? feed[alias];
}

/** An empty object takes a setting away. */
function replaced<T extends object>(current: T | undefined, given: T | undefined): T | undefined {
  if (!given) return current;
  return Object.keys(given).length > 0 ? given : undefined;
}

function chunkOf({ mode, time_span }: NonNullable<Datafeed['chunking_config']>): number | undefined {
  if (mode === 'manual') return time_span?.ms ?? MANUAL_CHUNK_MS;
  if (!time_span) return undefined;
  throw new InputError('datafeed.chunking_config.time_span', 'goes only with the mode manual; remove it');
}

function sourceWith(
  { source }: DetectorConfig,
  feed: Datafeed,
  options?: IndicesOptions,
): DetectorConfig['source'] {
  const { chunking_config: chunking, delayed_data_check_config: check } = feed;
  const indices = either(feed, 'indices', 'indexes') ?? source.indices;
  if (indices.length === 0)
    throw new InputError('datafeed.indices', 'is required; name an index or a pattern');
  const emptySearches = feed.max_empty_searches ?? source.max_empty_searches;
  return {
    ...source,
    indices,
    indices_options: indexOptionsOf(feed.indices_options ?? source.indices_options, options),
    query: replaced(source.query, feed.query),
    aggregations: replaced(source.aggregations, either(feed, 'aggregations', 'aggs')),
    script_fields: replaced(source.script_fields, feed.script_fields),
    runtime_fields: replaced(source.runtime_fields, feed.runtime_mappings),
    page_size: feed.scroll_size ?? source.page_size,
    chunk_ms: chunking ? chunkOf(chunking) : source.chunk_ms,
    late_window_ms: !check ? source.late_window_ms : check.enabled ? check.check_window?.ms : 0,
    max_empty_searches: emptySearches === -1 ? undefined : emptySearches,
  };
}

/** Gives the job a datafeed, or changes the one that it has. The result is not yet checked. */
export function withDatafeed(job: Job, feed: Datafeed, options?: IndicesOptions): Job {
  if (feed.job_id !== undefined && feed.job_id !== job.id)
    throw new InputError('datafeed.job_id', `is "${feed.job_id}" but the job is "${job.id}"; remove it`);
  const isNew = datafeedId(job) === undefined;
  const config = { ...job.config, source: sourceWith(job.config, feed, options) };
  const followsDefault = isNew || config.frequency_ms === defaultFrequency(job.config);
  const frequency = feed.frequency?.ms ?? (followsDefault ? defaultFrequency(config) : config.frequency_ms);
  const { spans, datafeed_id, chunking_off } = job.extras;
  return {
    id: job.id,
    config: {
      ...config,
      delay_ms: feed.query_delay?.ms ?? (isNew ? QUERY_DELAY_MS : config.delay_ms),
      frequency_ms: frequency === config.interval_ms ? undefined : frequency,
    },
    extras: {
      ...job.extras,
      datafeed_id: feed.datafeed_id ?? datafeed_id,
      chunking_off: feed.chunking_config ? feed.chunking_config.mode === 'off' : chunking_off,
      spans: {
        ...spans,
        query_delay: feed.query_delay?.text ?? spans?.query_delay,
        frequency: feed.frequency?.text ?? spans?.frequency,
        time_span: feed.chunking_config?.time_span?.text ?? spans?.time_span,
        check_window: feed.delayed_data_check_config?.check_window?.text ?? spans?.check_window,
      },
    },
  };
}

export function withoutDatafeed({ id, config, extras }: Job): Job {
  const { time_field, time_format, count_field } = config.source;
  const source = { indices: [], time_field, time_format, count_field };
  return {
    id,
    config: { ...config, source, delay_ms: 0, frequency_ms: undefined },
    extras: { kept: extras.kept, spans: extras.spans },
  };
}

export function describeDatafeed(job: Job): JsonObject {
  const { source, delay_ms, frequency_ms, interval_ms } = job.config;
  const { spans = {}, chunking_off } = job.extras;
  const { chunk_ms: chunk, late_window_ms: window } = source;
  return {
    datafeed_id: datafeedId(job),
    job_id: job.id,
    indices: source.indices,
    indices_options: source.indices_options,
    query: source.query ?? { match_all: {} },
    aggregations: source.aggregations,
    script_fields: source.script_fields,
    runtime_mappings: source.runtime_fields,
    query_delay: spanText(delay_ms, spans.query_delay),
    frequency: spanText(frequency_ms ?? interval_ms, spans.frequency),
    scroll_size: source.page_size,
    chunking_config: chunk
      ? { mode: 'manual', time_span: spanText(chunk, spans.time_span) }
      : { mode: chunking_off ? 'off' : 'auto' },
    delayed_data_check_config: {
      enabled: window !== 0,
      check_window: window ? spanText(window, spans.check_window) : undefined,
    },
    max_empty_searches: source.max_empty_searches,
  };
}

/** As a reply shows it. */
export function datafeedReply(job: Job): JsonObject {
  return { ...describeDatafeed(job), scroll_size: job.config.source.page_size ?? DEFAULT_SCROLL_SIZE };
}
