import type { Feature } from '../../../common/analysis';
import type { Row } from '../../../common/row';
import { valueTest } from '../../../common/where';

/** Gives how many of a row's events meet the feature's `where`. A field with several values needs one that does. */
export function matchCounter({ id, where = [] }: Pick<Feature, 'id' | 'where'>): (row: Row) => number {
  const tests = where.map((condition) => {
    const [{ field, not = false }, test] = [condition, valueTest(condition)];
    return (row: Row): boolean => {
      const value = row.fields[field];
      return (row.tested?.[field]?.some(test) ?? (value !== undefined && test(value))) !== not;
    };
  });
  return (row) => row.aggregations?.[id] ?? (tests.every((test) => test(row)) ? row.count : 0);
}
