import fc from 'fast-check';
import { screened } from './search_screen';

const lookup = { terms: { host: { index: 'other', id: '1', path: 'hosts' } } };
const agg = (definition: object) => ({ aggs: { a: definition } });

test('ordinary searches pass, with their query made a filter', () => {
  const query = {
    bool: {
      filter: [
        { term: { detector_id: 'a' } },
        { terms: { script: ['a'], boost: 2 } },
        { range: { t: { gte: 'now-1d' } } },
      ],
      must_not: { exists: { field: 'task_id' } },
      should: {
        nested: { path: 'entity', query: { query_string: { fields: ['entity.value'], query: '*web*' } } },
      },
    },
  };
  const rest = {
    size: 5,
    _source: { excludes: ['record'] },
    sort: [
      't',
      { grade: 'desc' },
      { 'entity.value': { order: 'asc', nested: { path: 'entity', filter: { match_all: {} } } } },
    ],
    aggs: {
      global: {
        terms: { field: 'id', order: [{ top: 'desc' }], min_doc_count: '2' },
        aggs: { top: { max: { field: 'grade' } } },
      },
      days: {
        date_histogram: { field: 't', fixed_interval: '1d', min_doc_count: 0, extended_bounds: { min: 0 } },
      },
      pages: { composite: { sources: [{ id: { terms: { field: 'id' } } }], after: { id: 'a' } } },
      kinds: { filters: { filters: { some: { match: { name: 'a' } } } }, meta: { script: {} } },
    },
  };
  expect(screened({ query, ...rest })).toEqual({ ...rest, query: { bool: { filter: query } } });
});

test.each([
  [{ query: lookup }, 'query.terms.host'],
  [{ query: { terms: { host: [lookup.terms.host] } } }, 'query.terms.host.0'],
  ...[
    'more_like_this',
    'percolate',
    'geo_shape',
    'wrapper',
    'script',
    'function_score',
    'fuzzy',
    'has_child',
    'terms_set',
    'match_phrase_prefix',
    'constructor',
  ].map((name): [object, string] => [{ query: { [name]: {} } }, `query.${name}`]),
  ...[
    'suggest',
    'script_fields',
    'derived',
    'explain',
    'profile',
    'highlight',
    'rescore',
    'pit',
    'search_pipeline',
    'ext',
    'min_score',
  ].map((name): [object, string] => [{ [name]: {} }, name]),
  ...['global', 'significant_terms', 'significant_text', 'rare_terms', 'scripted_metric', 'children'].map(
    (name): [object, string] => [agg({ [name]: {} }), `aggs.a.${name}`],
  ),
  ...[0, '0', 0.5, '', null, 'none'].map((least): [object, string] => [
    agg({ terms: { field: 'f', min_doc_count: least } }),
    'aggs.a.terms.min_doc_count',
  ]),
  [agg({ multi_terms: { terms: [{ script: 'x' }] } }), 'aggs.a.multi_terms.terms.0.script'],
  [
    agg({ composite: { sources: [{ s: { terms: { script: 'x' } } }] } }),
    'aggs.a.composite.sources.0.s.terms.script',
  ],
  [agg({ top_hits: { explain: true } }), 'aggs.a.top_hits.explain'],
  [{ query: { prefix: { name: { value: 'a', rewrite: 'top_terms_1' } } } }, 'query.prefix.name.rewrite'],
  [{ query: { match: { name: { query: 'a', fuzziness: 2 } } } }, 'query.match.name.fuzziness'],
  [{ query: { query_string: { query: 'name:ab~2' } } }, 'query.query_string.query'],
  [{ query: { nested: { path: 'p', inner_hits: {} } } }, 'query.nested.inner_hits'],
  [{ collapse: { field: 'f', inner_hits: {} } }, 'collapse.inner_hits'],
  [{ sort: { _script: { script: 'x' } } }, 'sort._script.script'],
  [{ sort: [{ f: { nested: { filter: lookup } } }] }, 'sort.0.f.nested.filter.terms.host'],
  [JSON.parse('{"query":{"__proto__":{}}}'), 'query.__proto__'],
])('%j is refused as %s', (body, field) => {
  expect(() => screened(body as never)).toThrow(expect.objectContaining({ field }));
});

test('a lookup is found wherever a query can stand', () => {
  const wrappers = [
    ...['must', 'filter', 'should', 'must_not'].flatMap((clause) => [
      (q) => ({ bool: { [clause]: q } }),
      (q) => ({ bool: { [clause]: [{ match_all: {} }, q] } }),
    ]),
    (q) => ({ constant_score: { filter: q } }),
    (q) => ({ dis_max: { queries: [q] } }),
    (q) => ({ nested: { path: 'p', query: q } }),
  ];
  const places = [
    (q) => ({ query: q }),
    (q) => ({ post_filter: q }),
    (q) => agg({ filter: q }),
    (q) => agg({ filters: { filters: [q] } }),
    (q) => ({
      aggregations: { a: { nested: { path: 'p' }, aggregations: { b: { filters: { filters: { c: q } } } } } },
    }),
    (q) => agg({ top_hits: { sort: { f: { nested: { filter: q } } } } }),
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...wrappers)), fc.constantFrom(...places), (layers, place) => {
      const around = (inner: object) => place(layers.reduce((q, wrap) => wrap(q), inner));
      screened(around({ terms: { host: ['a'] } }));
      expect(() => screened(around(lookup))).toThrow(/terms\.host: is not allowed/);
    }),
    { seed: 1 },
  );
});
