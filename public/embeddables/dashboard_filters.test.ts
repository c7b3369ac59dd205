import { translateFilters } from './dashboard_filters';

const FIELDS = ['host', 'user.keyword'];
const phrase = (name: string, value: unknown) => ({ match_phrase: { [name]: value } });

test('"is", "is not" and "is one of" carry over, on a field or its keyword', () => {
  const filters = [
    { meta: {}, query: phrase('host.keyword', 'a') },
    { meta: { negate: true }, query: phrase('user', { query: 7 }) },
    {
      meta: {},
      query: { bool: { should: [phrase('host', 'a'), phrase('host', 'b')], minimum_should_match: 1 } },
    },
    { meta: { disabled: true }, query: phrase('host', 'c') },
  ];
  expect(translateFilters({ filters }, FIELDS)).toEqual({
    filters: [
      { name: 'host', values: ['a'], negate: false },
      { name: 'user.keyword', values: ['7'], negate: true },
      { name: 'host', values: ['a', 'b'], negate: false },
    ],
    ignored: [],
  });
});

test('any other filter is named', () => {
  const filters = [
    { meta: { key: 'status' }, query: phrase('status', 500) },
    { meta: { key: 'host' }, range: { host: { gte: 'a' } } },
    { meta: { alias: 'mixed' }, query: { bool: { should: [phrase('host', 'a'), phrase('user', 'b')] } } },
  ];
  expect(translateFilters({ filters }, FIELDS)).toEqual({
    filters: [],
    ignored: ['status', 'host', 'mixed'],
  });
});

test.each([
  ['', [], []],
  [
    'host: "web 1" AND not user:bob and status:500',
    [
      ['host', 'web 1', false],
      ['user.keyword', 'bob', true],
    ],
    ['status'],
  ],
  ['host:a or host:b', [], ['the query']],
  ['host:web*', [], ['the query']],
  ['timeout', [], ['the query']],
])('the query %j', (query, terms, ignored) => {
  expect(translateFilters({ query: { language: 'kuery', query } }, FIELDS)).toEqual({
    filters: terms.map(([name, value, negate]) => ({ name, values: [value], negate })),
    ignored,
  });
});

test.each([
  ['kuery', 'host:a and not user:b', []],
  ['lucene', 'host:a AND NOT user:b', []],
  ['lucene', 'host:a and user:b', ['the query']],
  ['lucene', 'not host:a', ['the query']],
  ['lucene', 'host:"a and b"', []],
])("in %s, `%s` leaves out %j: Lucene's operators are capitals", (language, query, ignored) => {
  expect(translateFilters({ query: { language, query } }, ['host', 'user']).ignored).toEqual(ignored);
});
