import { fieldsNamedIn } from './named_fields';

test.each([
  [
    { bool: { must_not: [{ term: { level: 'debug' } }, { exists: { field: 'probe' } }] } },
    ['level', 'probe'],
  ],
  [{ range: { 'http.status': { gte: 500 } } }, ['http.status']],
  [{ multi_match: { query: 'a:b', fields: ['title^2', 'body'] } }, ['title', 'body']],
  [{ query_string: { query: '-level:debug AND _exists_:user.name' } }, ['level', 'user.name']],
  [{ terms: { field: 'host', size: 5 }, aggs: { bytes: { sum: { field: 'out' } } } }, ['host', 'out']],
  [{ script: "doc['a b'].value + params._source.c" }, ['a b', 'c']],
  [{ scripted_metric: { map_script: { source: 'state.n += doc["n"].value' } } }, ['n']],
  [[undefined, null, 'text', { match_all: {} }], []],
])('%j names %j', (json, names) => {
  expect(fieldsNamedIn(json)).toEqual(names);
});
