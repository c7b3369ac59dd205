import fc from 'fast-check';
import { indexPath } from './indices';

test.each([
  [['+logs-*', '-logs-old'], 'logs-*,-logs-old'],
  [['a, b'], 'a,b'],
  [['_all'], '*'],
  [['eu:_all', '*:logs'], 'eu%3A*,*%3Alogs'],
  [['<logs-{now/d}>'], '%3Clogs-%7Bnow%2Fd%7D%3E'],
  [['größe%2F'], 'gr%C3%B6%C3%9Fe%252F'],
])('%j is %s', (indices, path) => expect(indexPath(indices)).toBe(path));

test.each([
  [[]],
  [['_cluster']],
  [['..']],
  [['a/_doc']],
  [['a?x=1']],
  [['a#']],
  [['a,']],
  [['-a']],
  [['a\n.b']],
  [['\ud800']],
  [Array(20).fill('x'.repeat(200))],
])('%j is refused', (indices) => {
  expect(() => indexPath(indices)).toThrow(/^source.indices/);
});

test('whatever is accepted stays one segment that names no route', () => {
  const names = fc.array(fc.string({ unit: fc.constantFrom(...'a_./<>{}:,+-*%? ') }), {
    minLength: 1,
    maxLength: 2,
  });
  fc.assert(
    fc.property(names, (indices) => {
      let path = 'refused';
      try {
        path = indexPath(indices);
      } catch (error) {
        expect(error).toHaveProperty('status', 400);
      }
      expect(new URL(`http://host/${path}/_search`).pathname).toMatch(/^\/[^_/][^/]*\/_search$/);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
