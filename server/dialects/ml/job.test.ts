import fc from 'fast-check';
import { detectorSchema } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import { parse } from '../../../common/validation';
import { job } from '../../../test/support/jobs_api';
import { datafeedSchema, describeDatafeed, withDatafeed } from './datafeed';
import { describeJob, jobOfConfig } from './describe';
import { configOfJob, idleSettings, translateJob } from './job';
import { jobSchema, jobUpdateSchema } from './job_schema';
import { describeRecord } from './records';
import { moment } from './spellings';
import { updatedJob } from './update';

const count = { function: 'count' };
const asJson = (value: unknown) => JSON.parse(JSON.stringify(value));
const stored = (body: object) => translateJob('a', parse(jobSchema, body));
const fed = (feed: object, analysis = {}) =>
  job(count, analysis, { datafeed_config: { indices: ['i'], ...feed } });
const ruled = (rule: object, detector: object = count) => job({ ...detector, custom_rules: [rule] });
const below = { applies_to: 'actual', operator: 'lt', value: 1 };

/** As Kibana exports it: with the defaults and the generated members of Elastic's server. */
const EXPORTED = {
  job: {
    job_id: 'checkout',
    job_type: 'anomaly_detector',
    job_version: '8.15.0',
    create_time: 1_700_000_000_000,
    groups: ['shop'],
    description: '',
    custom_settings: { created_by: 'multi-metric-wizard' },
    analysis_config: {
      bucket_span: '60m',
      summary_count_field_name: '',
      detectors: [
        { function: 'high_avg', field_name: 'ms', partition_field_name: 'shop', detector_index: 7 },
      ],
      influencers: ['shop'],
      model_prune_window: '30d',
    },
    analysis_limits: { model_memory_limit: '11MB', categorization_examples_limit: 4 },
    data_description: { time_field: '@timestamp', time_format: 'epoch_ms' },
    model_plot_config: { enabled: true, annotations_enabled: false },
    model_snapshot_retention_days: 10,
    model_snapshot_id: '1700000100',
    results_retention_days: null,
    results_index_name: 'shared',
    allow_lazy_open: false,
  },
  datafeed: {
    datafeed_id: 'datafeed-checkout',
    job_id: 'checkout',
    authorization: { roles: ['admin'] },
    query_delay: '87123ms',
    chunking_config: { mode: 'auto' },
    indices_options: { expand_wildcards: ['open'], ignore_unavailable: false, ignore_throttled: true },
    query: { bool: { must: [{ match_all: {} }] } },
    indices: ['orders'],
    runtime_mappings: {},
    scroll_size: 1000,
    delayed_data_check_config: { enabled: true },
  },
};

test("Kibana's export keeps its meaning, and says which settings do nothing", () => {
  expect(asJson(configOfJob([EXPORTED]))).toMatchObject({
    name: 'checkout',
    interval_ms: 3_600_000,
    delay_ms: 87_123,
    frequency_ms: 600_000,
    source: { indices: ['orders'], page_size: 1000, indices_options: { ignore_unavailable: false } },
    analyses: [{ features: [{ function: 'mean', direction: 'up', field: 'ms' }], partition: ['shop'] }],
    model: { memory_limit: 11 * 2 ** 20 },
  });
  const body = parse(jobSchema, EXPORTED.job);
  expect(idleSettings(body)).toEqual([]);
  expect(idleSettings({ ...body, custom_settings: { custom_urls: [] } })).toEqual([
    expect.stringMatching(/^custom_settings.custom_urls has no effect/),
  ]);
  expect(describeJob(translateJob('checkout', body))).toMatchObject({
    custom_settings: { created_by: 'multi-metric-wizard' },
    analysis_config: {
      bucket_span: '60m',
      detectors: [{ detector_description: 'high_mean(ms) partitionfield=shop', detector_index: 0 }],
    },
  });
});

const D = 'analysis_config.detectors.0';

test.each<[string, object]>([
  ['analysis_config', { data_description: {} }],
  ['influencers', job(count, {}, { influencers: ['a'] })],
  ['job_id', job(count, {}, { job_id: 'Upper' })],
  [
    'daily_model_snapshot_retention_after_days',
    job(count, {}, { daily_model_snapshot_retention_after_days: 11 }),
  ],
  ['background_persist_interval', job(count, {}, { background_persist_interval: '59m' })],
  ['groups.0', job(count, {}, { groups: ['a b'] })],
  ['analysis_config.detectors', job([])],
  [`${D}.function`, job({ function: 'high_rare', by_field_name: 'a' })],
  [`${D}.function`, job({ function: 'constructor' })],
  [`${D}.field_name`, job({ function: 'mean' })],
  [`${D}.field_name`, job({ ...count, field_name: 'a' })],
  [`${D}.field_name`, job({ function: 'mean', field_name: 'a"b' })],
  [`${D}.by_field_name`, job({ function: 'rare' })],
  [`${D}.by_field_name`, job({ ...count, by_field_name: 'count' })],
  [`${D}.over_field_name`, job({ function: 'high_non_zero_count', over_field_name: 'a' })],
  [`${D}.over_field_name`, job({ ...count, by_field_name: 'a', over_field_name: 'a' })],
  [`${D}.partition_field_name`, job({ ...count, partition_field_name: 'a'.repeat(300) })],
  [`${D}.exclude_frequent`, job({ function: 'rare', by_field_name: 'a', exclude_frequent: 'all' })],
  [`${D}.custom_rules.0`, ruled({ actions: ['skip_result'] })],
  [`${D}.custom_rules.0.scope`, ruled({ scope: { a: { filter_id: 'f' } } })],
  [
    `${D}.custom_rules.0.params.force_time_shift`,
    ruled({ actions: ['force_time_shift'], conditions: [below] }),
  ],
  [
    `${D}.custom_rules.0.params.force_time_shift`,
    ruled({ params: { force_time_shift: { time_shift_amount: 1 } }, conditions: [below] }),
  ],
  [`${D}.custom_rules.0.conditions.0.applies_to`, ruled({ conditions: [below] }, { field_name: 'a' })],
  ['analysis_config.bucket_span', job(count, { bucket_span: '300' })],
  ['analysis_config.bucket_span', job(count, { bucket_span: '500ms' })],
  ['analysis_config.latency', job(count, { latency: '5ms' })],
  ['analysis_config.model_prune_window', job(count, { model_prune_window: '150s' })],
  ['analysis_config.multivariate_by_fields', job(count, { multivariate_by_fields: true })],
  ['analysis_config.time_zone', job(count, { time_zone: 'Mars' })],
  ['analysis_config.summary_count_field_name', job({ field_name: 'a' }, { summary_count_field_name: 'n' })],
  ['analysis_config.categorization_field_name', job(count, { categorization_field_name: 'm' })],
  ['analysis_config.categorization_field_name', job({ ...count, by_field_name: 'mlcategory' })],
  ['analysis_config.categorization_filters', job(count, { categorization_filters: ['a'] })],
  [
    'analysis_config.per_partition_categorization.enabled',
    job(
      { ...count, by_field_name: 'mlcategory' },
      { categorization_field_name: 'm', per_partition_categorization: { enabled: true } },
    ),
  ],
  ['analysis_limits.model_memory_limit', job(count, {}, { analysis_limits: { model_memory_limit: '9kb' } })],
  ['data_description.format', job(count, {}, { data_description: { format: 'delimited' } })],
  ['results_index_name', job(count, {}, { results_index_name: 'A' })],
  ['datafeed_config.indices', job(count, {}, { datafeed_config: {} })],
  ['datafeed_config.indexes', fed({ indexes: ['j'] })],
  ['datafeed_config.scroll_size', fed({ scroll_size: 20_000 })],
  ['datafeed_config.frequency', fed({ frequency: '10ms' })],
  ['datafeed_config.headers', fed({ headers: {} })],
  ['datafeed_config.chunking_config.time_span', fed({ chunking_config: { mode: 'off', time_span: '1h' } })],
])('a fault is laid at %s', (field, body) => {
  expect(() => configOfJob(body)).toThrow(new RegExp(`^${field}: `));
});

test('a job that is read back gives the same job', () => {
  const name = fc.option(fc.constantFrom('a', 'b', 'c'), { nil: undefined });
  const detector = fc.record({
    function: fc.constantFrom('low_count', 'high_dc', 'metric', 'varp', 'rare', 'freq_rare', 'lat_long'),
    field_name: name,
    by_field_name: name,
    over_field_name: name,
    partition_field_name: name,
    use_null: fc.boolean(),
    custom_rules: fc.subarray([{ conditions: [below] }, { scope: { a: { filter_id: 'f' } } }]),
  });
  const spans = fc.constantFrom('90s', '300s', '60m', '1d');
  let accepted = 0;
  const property = fc.property(detector, spans, fc.option(spans), (given, bucket_span, frequency) => {
    let first;
    try {
      first = asJson(
        describeJob(stored(job(given, { bucket_span }, { datafeed_config: { indices: 'i', frequency } }))),
      );
    } catch (error) {
      return expect(error).toBeInstanceOf(InputError);
    }
    accepted++;
    expect(asJson(describeJob(stored(first)))).toEqual(first);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(accepted).toBeGreaterThan(20);
});

const NATIVE = detectorSchema.parse({
  name: 'Made-Here',
  source: { indices: ['i'], time_field: 't' },
  model: { sensitivity: 'high', imputation: 'previous' },
  analyses: [
    {
      partition: ['a', 'b'],
      by: 'c',
      features: [
        { id: 'off', name: 'off', function: 'count', enabled: false },
        { id: 'x', name: 'x', function: 'max', field: 'v', direction: 'up' },
        { id: 'y', name: 'y', function: 'aggregation', aggregation: { sum: { field: 'v' } } },
      ],
      rules: [{ conditions: [{ feature_id: 'y', applies_to: 'excess', operator: 'lt', value: 2 }] }],
    },
  ],
});

test('a detector made in the user interface is exported whole', () => {
  const copy = configOfJob(asJson(jobOfConfig(NATIVE)));
  const [{ features, partition, rules }] = copy.analyses;
  expect(copy).toMatchObject({
    name: 'made-here',
    delay_ms: 0,
    frequency_ms: undefined,
    model: NATIVE.model,
  });
  expect(partition).toEqual(['a', 'b']);
  expect(features).toMatchObject([
    { function: 'max', direction: 'up' },
    { aggregation: { sum: { field: 'v' } } },
  ]);
  expect(rules[0].conditions).toEqual([
    { ...NATIVE.analyses[0].rules[0].conditions[0], feature_id: features[1].id },
  ]);
});

test('an update changes only what it names', () => {
  const { config } = updatedJob(
    { id: 'a', config: NATIVE, extras: {} },
    parse(jobUpdateSchema, { description: 'new' }),
  );
  expect(config).toEqual({ ...NATIVE, description: 'new' });
});

test('a default frequency gives way to aggregations, and a chosen one stays', () => {
  const frequencyAfter = (first: object) => {
    const change = parse(datafeedSchema, { aggs: { any: {} } });
    return describeDatafeed(withDatafeed(stored(fed(first, { bucket_span: '1h' })), change)).frequency;
  };
  expect([frequencyAfter({}), frequencyAfter({ frequency: '30m' })]).toEqual(['1h', '30m']);
});

test('times are ISO 8601, milliseconds, seconds or relative to now', () => {
  const times = ['2025-03-03T01:00:00+01:00', 1740960000000, '1740960000'].map((time) => moment.parse(time));
  expect(new Set(times)).toEqual(new Set([Date.UTC(2025, 2, 3)]));
  expect(Math.round((Date.now() - moment.parse('now-2h')) / 60_000)).toBe(120);
});

test("a user's field names never take the place of a record's own", () => {
  const config = configOfJob(
    job({ ...count, by_field_name: '__proto__', partition_field_name: 'timestamp' }),
  );
  const entity = [
    { name: 'timestamp', value: 'p' },
    { name: '__proto__', value: 'b' },
  ];
  const record = { feature_id: 'detector_0', actual: [1], typical: [5], incident_start: 0 };
  const result: any = { data_start_time: 60_000, data_end_time: 120_000, analysis_index: 0, entity, record };
  const described = describeRecord('a', config, result);
  expect(described).toMatchObject({
    timestamp: 60_000,
    partition_field_value: 'p',
    by_field_value: 'b',
    anomaly_score_explanation: { anomaly_type: 'dip', anomaly_length: 2 },
  });
  expect(JSON.stringify(described)).toContain('"__proto__":["b"]');
});
