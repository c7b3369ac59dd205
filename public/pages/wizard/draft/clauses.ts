/** The visual filter: clauses that must all hold, to a query and back. */
import { isObject, type JsonObject } from '../../../../common/json';

type Test = 'equals' | 'contains' | 'exists' | 'gte' | 'lte' | 'gt' | 'lt';

export const OPERATORS = {
  is: { text: 'is', test: 'equals', negated: false },
  is_not: { text: 'is not', test: 'equals', negated: true },
  contains: { text: 'contains', test: 'contains', negated: false },
  lacks: { text: 'does not contain', test: 'contains', negated: true },
  gte: { text: 'is at least', test: 'gte', negated: false },
  gt: { text: 'is above', test: 'gt', negated: false },
  lte: { text: 'is at most', test: 'lte', negated: false },
  lt: { text: 'is below', test: 'lt', negated: false },
  exists: { text: 'exists', test: 'exists', negated: false },
  missing: { text: 'is missing', test: 'exists', negated: true },
} as const satisfies Record<string, { text: string; test: Test; negated: boolean }>;

export type Operator = keyof typeof OPERATORS;

export const OPERATOR_NAMES = Object.keys(OPERATORS) as Operator[];

export interface Clause {
  field?: string;
  operator: Operator;
  /** `is` and `is_not` take several, `exists` and `missing` none, and the others one. */
  values: string[];
}

export function isComplete({ field, operator, values }: Clause): boolean {
  return field !== undefined && (OPERATORS[operator].test === 'exists' || values.length > 0);
}

function leafOf({ field = '', operator, values }: Clause): JsonObject {
  const { test } = OPERATORS[operator];
  if (test === 'exists') return { exists: { field } };
  if (test === 'equals') return { terms: { [field]: values } };
  return test === 'contains'
    ? { match_phrase: { [field]: values[0] } }
    : { range: { [field]: { [test]: values[0] } } };
}

export function queryOf(clauses: Clause[]): JsonObject | undefined {
  const sides = Object.entries({ filter: false, must_not: true })
    .map(
      ([side, negated]) =>
        [
          side,
          clauses
            .filter((clause) => isComplete(clause) && OPERATORS[clause.operator].negated === negated)
            .map(leafOf),
        ] as const,
    )
    .filter(([, leaves]) => leaves.length > 0);
  return sides.length > 0 ? { bool: Object.fromEntries(sides) } : undefined;
}

function onlyEntry(value: unknown): [string, unknown] | [] {
  const entries = isObject(value) ? Object.entries(value) : [];
  return entries.length === 1 ? entries[0] : [];
}

function testOf(leaf: unknown): [test: unknown, field: unknown, values: unknown[]] {
  const [type, body] = onlyEntry(leaf);
  const [field, given] = onlyEntry(body);
  const [key, inner] = onlyEntry(given);
  if (type === 'exists') return [field === 'field' && type, given, []];
  if (type === 'range') return [/^[gl]te?$/.test(key ?? '') && key, field, [inner]];
  if (type === 'match_phrase') return ['contains', field, [key === 'query' ? inner : given]];
  if (type === 'term') return ['equals', field, [key === 'value' ? inner : given]];
  return [type === 'terms' && Array.isArray(given) && given.length > 0 && 'equals', field, [given].flat()];
}

function clauseOf(leaf: unknown, negated: boolean): Clause | undefined {
  const [test, field, values] = testOf(leaf);
  const operator = OPERATOR_NAMES.find(
    (name) => OPERATORS[name].test === test && OPERATORS[name].negated === negated,
  );
  const plain = values.every((value) => ['string', 'number', 'boolean'].includes(typeof value));
  return operator && plain && typeof field === 'string'
    ? { field, operator, values: values.map(String) }
    : undefined;
}

/** Undefined for a query that clauses cannot say. */
export function clausesOf(query: JsonObject | undefined): Clause[] | undefined {
  const [type, body] = onlyEntry(query);
  if (!query || type === 'match_all') return [];
  const {
    filter = [],
    must = [],
    must_not = [],
    ...others
  } = type === 'bool' && isObject(body) ? body : { filter: query };
  const clauses = [
    ...[filter, must].flat().map((leaf) => clauseOf(leaf, false)),
    ...[must_not].flat().map((leaf) => clauseOf(leaf, true)),
  ];
  return Object.keys(others).length === 0 && clauses.every((clause) => clause !== undefined)
    ? clauses
    : undefined;
}
