import { discoverPath } from './discover_path';

const SPAN = { from: 0, to: 60_000 };
const FOUND = {
  indices: ['logs-a'],
  fields: ['cpu'],
  filters: [{ alias: 'odd', query: { match_phrase: { host: "it's&#!" } } }],
};
const stateOf = (path?: string) => Object.fromEntries(new URLSearchParams(path?.split('#/?')[1]));

test('the link has the pattern, the interval and the entity, whose name stays text', () => {
  expect(
    stateOf(
      discoverPath(FOUND, SPAN, [
        { id: 'wide', title: '*' },
        { id: 'p-1', title: 'logs-a', timeFieldName: 'at' },
      ]),
    ),
  ).toEqual({
    _a: "(discover:(columns:!(cpu)),metadata:(indexPattern:'p-1',view:discover))",
    _g: "(time:(from:'1970-01-01T00:00:00.000Z',to:'1970-01-01T00:00:59.999Z'))",
    _q: "(filters:!((meta:(alias:odd,disabled:!f,negate:!f,index:'p-1',type:custom),query:(match_phrase:(host:'it!'s&#!!')))),query:(language:kuery,query:'',dataset:(id:'p-1',title:'logs-a',timeFieldName:at,type:INDEX_PATTERN)))",
  });
});

test('a wider pattern is narrowed to the indices, and without one there is no link', () => {
  expect(stateOf(discoverPath(FOUND, SPAN, [{ id: 'p', title: 'logs-*' }]))._q).toContain(
    "(wildcard:(_index:'logs-a'))",
  );
  expect(discoverPath(FOUND, SPAN, [{ id: 'p', title: 'metrics-*' }])).toBeUndefined();
});

test.each([
  ['logs-a', 'web-*, logs-*', true],
  ['logs-a', 'logs-*,-logs-b', true],
  ['logs-*', 'logs-*,-logs-b', false],
  ['logs-a', '*,-logs-*', false],
  ['far:logs-a', '*', false],
  ['far:logs-a', '*:logs-*', true],
  ['logs-a', '*:logs-*', false],
  ['.audit', '*', false],
  ['.audit', '.a*', true],
  ['logs-*,-logs-b', 'logs-*', true],
])('are the indices %s within the pattern %s? %s', (indices, title, within) => {
  expect(
    discoverPath({ ...FOUND, indices: indices.split(',') }, SPAN, [{ id: 'p', title }]) !== undefined,
  ).toBe(within);
});

test("the detector's exclusions stay out, and a column is a field of the source", () => {
  const found = { indices: ['logs-*', '-logs-b'], fields: ['host.keyword', 'host'], filters: [] };
  const { _a, _q } = stateOf(discoverPath(found, SPAN, [{ id: 'p', title: '*' }]));
  expect(_q).toContain("should:!((wildcard:(_index:'logs-*'))),must_not:!((wildcard:(_index:'logs-b')))");
  expect(_a).toContain('columns:!(host)');
});
