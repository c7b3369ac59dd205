import { parse } from '../../../common/validation';
import { inDialect } from '../field_names';
import { describeConfig } from './describe';
import { detectorBodySchema } from './schema';
import { FIELD_NAMES, translateDetector } from './translate';

const minutes = (interval) => ({ period: { interval, unit: 'Minutes' } });
const feature = (name, aggregation) => ({
  feature_name: name,
  feature_enabled: true,
  aggregation_query: { [`${name}_agg`]: aggregation },
});
const ignore = (threshold_type, value?) => ({
  feature_name: 'bytes',
  threshold_type,
  ...(value && { operator: 'LTE', value }),
});
const base = {
  name: 'web',
  time_field: 't',
  indices: ['logs'],
  feature_attributes: [feature('bytes', { sum: { field: 'b' } })],
};
const translate = (body) => translateDetector(parse(detectorBodySchema, JSON.parse(JSON.stringify(body))));

const full = {
  ...base,
  description: '<b> & "quotes"',
  filter_query: { term: { env: 'prod' } },
  feature_attributes: [
    ...base.feature_attributes,
    { ...feature('slow', { percentiles: { field: 'ms', percents: [99] } }), direction: 'up' },
    feature('events', { value_count: { field: 't' } }),
    { feature_name: 'users', feature_enabled: false, function: 'distinct_count', field: 'user' },
  ],
  detection_interval: minutes(5),
  window_delay: { period: { interval: 30, unit: 'Seconds' } },
  frequency: minutes(15),
  history: 500,
  category_field: ['host'],
  imputation_option: {
    method: 'FIXED_VALUES',
    default_fill: ['bytes', 'slow', 'events'].map((feature_name) => ({ feature_name, data: 1 })),
  },
  rules: [
    {
      action: 'IGNORE_ANOMALY',
      conditions: [ignore('ACTUAL_OVER_EXPECTED_RATIO', 0.2), ignore('EXPECTED_OVER_ACTUAL_MARGIN', 5)],
    },
    { action: 'IGNORE_ANOMALY', conditions: [ignore('ACTUAL_IS_BELOW_EXPECTED')] },
  ],
  custom_rules: [
    {
      actions: ['skip_model_update'],
      scope: [],
      conditions: [{ applies_to: 'actual', operator: 'gt', value: 9 }],
    },
  ],
  result_index: 'opensearch-ad-plugin-result-web',
  result_index_ttl: 60,
  ui_metadata: { filters: [] },
  time_zone: 'Europe/Berlin',
};

test('a detector comes back as it was sent, and can be sent again', () => {
  const { config, extras } = translate(full);
  expect(describeConfig(config, extras)).toMatchObject(full);
  expect(
    translate({ ...describeConfig(config, extras), schema_version: 0, detector_type: 'MULTI_ENTITY' }),
  ).toEqual({ config, extras });
});

test('plain aggregations become functions, which files can compute too', () => {
  const { features } = translate(full).config.analyses[0];
  expect(features.map((entry) => entry.function)).toEqual(['sum', 'aggregation', 'count', 'distinct_count']);
  const withMissing = { ...base, feature_attributes: [feature('a', { avg: { field: 'b', missing: 0 } })] };
  expect(translate(withMissing).config.analyses[0].features[0].function).toBe('aggregation');
});

test('seasonality sets the shingle, and spellings are lenient', () => {
  const body = {
    ...base,
    suggested_seasonality: '24',
    detection_interval: { period: { interval: '2', unit: 'MINUTES' } },
    rules: null,
  };
  expect(translate(body).config).toMatchObject({ interval_ms: 120_000, model: { shingle_size: 12 } });
});

test.each([
  [{ name: undefined }, 'name: is required'],
  [{ name: 'a/b' }, 'name: must hold only'],
  [{ indices: [] }, 'indices: must have at least 1 entry'],
  [{ shingle_size: 129 }, 'shingle_size: must be at most 128'],
  [{ shingel_size: 4 }, 'shingel_size: is not supported'],
  [{ detection_interval: minutes(0) }, 'detection_interval: must be at least 1 second'],
  [
    { detection_interval: { period: { interval: 1, unit: 'Hours' } } },
    'detection_interval.period.unit: must be one of Minutes, Seconds',
  ],
  [{ frequency: minutes(15) }, 'frequency: must be detection_interval times'],
  [{ result_index: 'mine' }, 'result_index: must start with'],
  [{ category_field: ['a', 'a'] }, 'category_field: splits on "a" twice'],
  [{ feature_attributes: [{ feature_name: 'a' }] }, 'feature_attributes.0.aggregation_query: must hold one'],
  [
    {
      feature_attributes: [base.feature_attributes[0], { ...base.feature_attributes[0], feature_name: 'b' }],
    },
    'feature_attributes.1.aggregation_query: the name "bytes_agg" is used twice',
  ],
  [
    { feature_attributes: [base.feature_attributes[0], base.feature_attributes[0]] },
    'feature_attributes.1.feature_name: "bytes" is used twice',
  ],
  [{ imputation_option: { method: 'fixed_values' } }, 'imputation_option.default_fill: needs a fixed value'],
  [
    { rules: [{ action: 'ignore_anomaly', conditions: [ignore('ACTUAL_OVER_EXPECTED_MARGIN')] }] },
    'rules.0.conditions.0.value: must be a number above 0',
  ],
  [{ time_zone: 'Berlin' }, 'time_zone: must be a time zone'],
])('%j is refused in the words of this API', async (changes, message) => {
  await expect(inDialect(FIELD_NAMES, () => translate({ ...base, ...changes }))).rejects.toThrow(message);
});
