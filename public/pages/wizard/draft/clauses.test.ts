import fc from 'fast-check';
import { clausesOf, OPERATOR_NAMES, OPERATORS, queryOf, type Clause } from './clauses';

const clause = fc
  .record({
    field: fc.oneof(fc.string({ minLength: 1 }), fc.constantFrom('__proto__', 'field', 'query')),
    operator: fc.constantFrom(...OPERATOR_NAMES),
    values: fc.array(fc.string(), { minLength: 1, maxLength: 3 }),
  })
  .map((given): Clause => {
    const { test } = OPERATORS[given.operator];
    return { ...given, values: given.values.slice(0, test === 'exists' ? 0 : test === 'equals' ? 3 : 1) };
  });

test('clauses come back from their query', () => {
  fc.assert(
    fc.property(fc.array(clause), (clauses) => {
      const negatedLast = [...clauses].sort(
        (a, b) => Number(OPERATORS[a.operator].negated) - Number(OPERATORS[b.operator].negated),
      );
      expect(clausesOf(JSON.parse(JSON.stringify(queryOf(clauses) ?? { match_all: {} })))).toEqual(
        negatedLast,
      );
    }),
    { seed: 1 },
  );
});

test('reads the short forms that people write', () => {
  expect(clausesOf({ term: { status: 500 } })).toEqual([
    { field: 'status', operator: 'is', values: ['500'] },
  ]);
  expect(
    clausesOf({ bool: { must: { term: { a: { value: 'x' } } }, must_not: { exists: { field: 'b' } } } }),
  ).toEqual([
    { field: 'a', operator: 'is', values: ['x'] },
    { field: 'b', operator: 'missing', values: [] },
  ]);
});

test.each([
  { query_string: { query: 'a OR b' } },
  { bool: { should: [{ term: { a: 1 } }] } },
  { term: { a: { value: 'x', case_insensitive: true } } },
  { range: { a: { gte: 1, lt: 5 } } },
  { terms: { a: [] } },
  { terms: { a: { index: 'other', id: '1', path: 'p' } } },
  { bool: { must_not: { range: { a: { gte: 1 } } } } },
])('leaves %j to the DSL, since clauses would change its meaning', (query) => {
  expect(clausesOf(query)).toBeUndefined();
});
