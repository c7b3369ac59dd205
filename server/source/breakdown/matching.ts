import type { TimeRange } from '../../../common/advice';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { valueTest, type WhereCondition } from '../../../common/where';
import { commonValues, entityFilter } from '../advice/samples';
import { columnOf } from '../read/columns';
import { whereQuery } from '../read/where_query';
import { anyOf, type Selection } from './selection';

const MOST_LISTED = 500;

/** Where OpenSearch cannot test a condition, as for a range of numbers in a keyword, its values are tested here. */
async function conditionQuery(
  selection: Selection,
  condition: WhereCondition,
  periods: TimeRange[],
): Promise<JsonObject> {
  const column = columnOf(condition.field, new Set(['condition']), selection.mapped);
  const exact = whereQuery([condition], [column]);
  if (exact) return exact;
  const filters = [anyOf(periods.map((period) => selection.during(period))), ...selection.filters];
  const values =
    column.from === 'doc_values' &&
    (await commonValues(selection.searcher, column, MOST_LISTED + 1, { filters }));
  if (!values || values.length > MOST_LISTED)
    throw new InputError('', `OpenSearch cannot test the condition on ${condition.field}`);
  const test = valueTest(condition);
  const passing = values.filter(({ value }) =>
    test(column.mapping?.kind === 'number' ? Number(value) : value),
  );
  const each = await Promise.all(passing.map(({ value }) => entityFilter(selection.searcher, column, value)));
  const query = each.length > 0 ? anyOf(each) : { match_none: {} };
  return condition.not ? { bool: { must_not: query } } : query;
}

/** A query for each condition of a feature. */
export function conditionQueries(
  selection: Selection,
  where: WhereCondition[],
  periods: TimeRange[],
): Promise<JsonObject[]> {
  return Promise.all(where.map((condition) => conditionQuery(selection, condition, periods)));
}
