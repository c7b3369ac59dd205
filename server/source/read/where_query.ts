/** A feature's `where` as a query. */
import type { JsonObject } from '../../../common/json';
import { BOUNDS, decimalOf, type WhereCondition } from '../../../common/where';
import type { Column } from './columns';

/** Each whole type holds the numbers from minus this up to just below it. OpenSearch refuses a query for others. */
const REACH: Record<string, number | undefined> = {
  byte: 2 ** 7,
  short: 2 ** 15,
  integer: 2 ** 31,
  long: 2 ** 63,
};

/** Whether the query selects the very documents that the condition selects among rows. */
function isExact(condition: WhereCondition, { from, mapping }: Column): boolean {
  if (from !== 'doc_values') return false;
  if (!mapping) return true;
  if (mapping.kind === 'keyword' || mapping.kind === 'boolean') return condition.in !== undefined;
  const numbers = condition.in?.map(decimalOf) ?? BOUNDS.map((name) => condition[name] ?? 0);
  return mapping.types.every(
    (type) =>
      type === 'double' ||
      // A float tells apart all decimals of up to six digits.
      (type === 'float' && !numbers.some((number) => Math.abs(number - Number(number.toPrecision(6))) > 0)) ||
      numbers.every((number) => (Math.abs(number) || 0) < (REACH[type] ?? 0) - 1),
  );
}

function queryOf(condition: WhereCondition, { field, mapping }: Column): JsonObject {
  const { field: _, in: listed, not, ...bounds } = condition;
  if (!listed) return { range: { [field]: bounds } };
  if (mapping?.kind === 'boolean')
    return { terms: { [field]: listed.map(String).filter((text) => text === 'true' || text === 'false') } };
  if (mapping?.kind !== 'number') return { terms: { [field]: listed.map(String) } };
  const numbers = listed.filter((value) => Number.isFinite(decimalOf(value)));
  // An identifier beyond 2^53 stays text.
  return {
    terms: { [field]: numbers.map((value) => (/^-?\d+$/.test(String(value)) ? value : Number(value))) },
  };
}

/** Undefined where OpenSearch would select other documents, as for a range of numbers in a keyword field. */
export function whereQuery(where: WhereCondition[], columns: Column[]): JsonObject | undefined {
  const bool = { filter: new Array<JsonObject>(), must_not: new Array<JsonObject>() };
  for (const condition of where) {
    const column = columns.find(({ name }) => name === condition.field);
    if (!column || !isExact(condition, column)) return undefined;
    bool[condition.not ? 'must_not' : 'filter'].push(queryOf(condition, column));
  }
  return { bool };
}
