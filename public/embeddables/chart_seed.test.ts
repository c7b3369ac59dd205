import { seedOf } from './chart_seed';

const agg = (schema: string, name: string, field?: string, more: object = {}) => ({
  enabled: true,
  schema,
  type: { name },
  params: { field: field ? { name: field } : undefined, ...more },
});
const chart = (aggs: any[], own: Record<string, unknown> = {}) => ({
  title: 'Chart',
  type: { name: 'line' },
  data: {
    indexPattern: { title: 'a-*, b', timeFieldName: 'at' },
    aggs: { aggs },
    searchSource: { getField: (name: string) => own[name] },
  },
});

test('carries over metrics, splits, the interval, and the filters of chart and dashboard', () => {
  const aggs = [
    agg('metric', 'avg', 'ms'),
    { ...agg('metric', 'max', 'ms'), enabled: false },
    agg('segment', 'date_histogram', 'seen', { interval: 'h' }),
    agg('group', 'terms', 'host'),
  ];
  const own = {
    filter: [{ meta: {}, range: { ms: { gte: 1 } }, $state: { store: 'appState' } }],
    query: { language: 'kuery', query: 'not env: test' },
  };
  const filters = [{ meta: { disabled: true }, query: { term: { off: 1 } } }];
  expect(seedOf(chart(aggs, own), { filters, query: { language: 'lucene', query: 'a OR b' } })).toEqual({
    indices: ['a-*', 'b'],
    time_field: 'seen',
    interval_ms: 3_600_000,
    features: [{ function: 'mean', field: 'ms' }],
    partition: ['host'],
    query: {
      bool: {
        filter: [{ range: { ms: { gte: 1 } } }, { query_string: { query: 'a OR b' } }],
        must_not: [{ match_phrase: { env: 'test' } }],
      },
    },
    left_out: [],
  });
});

test('names what it cannot carry over', () => {
  const aggs = [agg('metric', 'derivative'), agg('segment', 'date_histogram', 'at', { interval: 'auto' })];
  expect(seedOf(chart(aggs), { query: { language: 'kuery', query: 'a: 1 or b > 2' } })).toMatchObject({
    interval_ms: undefined,
    query: undefined,
    features: [{ function: 'count' }],
    left_out: ['the derivative aggregation', 'the query a: 1 or b > 2'],
  });
});

const onSources = (...owns: Array<Record<string, unknown>>) => {
  const source = ([own, ...parents]: typeof owns): any =>
    own && {
      getField: (name: string) => own[name],
      getOwnField: (name: string) => own[name],
      getParent: () => source(parents),
    };
  const { data, ...rest } = chart([agg('metric', 'count')]);
  return { ...rest, data: { ...data, searchSource: source(owns) } };
};

test("a saved search's query and filters count, although the chart has empty ones of its own", () => {
  const own = { filter: [], query: { language: 'kuery', query: '' } };
  const search = {
    filter: () => ({ meta: { negate: true }, exists: { field: 'retry' } }),
    query: { language: 'lucene', query: 'level:error' },
  };
  expect(seedOf(onSources(own, search, { query: { language: 'PPL', query: 'source=a' } }), {})).toMatchObject(
    {
      query: {
        bool: {
          filter: [{ query_string: { query: 'level:error' } }],
          must_not: [{ exists: { field: 'retry' } }],
        },
      },
      left_out: ['the query source=a'],
    },
  );
});

test('a phrase filter in the old spelling, which OpenSearch refuses, is rewritten as Dashboards does', () => {
  const filter = [{ meta: {}, query: { match: { host: { query: 'a', type: 'phrase' } } } }];
  expect(seedOf(onSources({ filter }), {}).query).toEqual({
    bool: { filter: [{ match_phrase: { host: { query: 'a' } } }], must_not: [] },
  });
});

test('scripted fields and JSON input exist only in Dashboards, and are named', () => {
  const scripted = { field: { name: 'kb', scripted: true } };
  const aggs = [
    agg('metric', 'avg', 'kb', scripted),
    agg('metric', 'sum', 'ms', { json: '{"script":"_value/1000"}' }),
    agg('group', 'terms', 'kb', scripted),
    agg('segment', 'date_histogram', 'kb', { ...scripted, json: ' ' }),
  ];
  expect(seedOf(chart(aggs), {})).toMatchObject({
    time_field: 'at',
    features: [{ function: 'sum', field: 'ms' }],
    partition: [],
    left_out: ['the scripted field kb', 'the JSON input of the sum aggregation'],
  });
});
