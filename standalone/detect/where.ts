import { InputError } from '../../common/errors';
import { decimalOf, type WhereCondition } from '../../common/where';
import type { Column } from '../../server/source/files/data_file';
import { columnNamed } from '../../server/source/files/names';
import { quote } from '../../server/source/files/wording';

export const COMPARISON = /(!=|>=|<=|=|>|<)/;
const BOUND_OF: Record<string, string | undefined> = { '>': 'gt', '>=': 'gte', '<': 'lt', '<=': 'lte' };

function conditionOf(text: string, columns: Column[]): WhereCondition {
  const [name, operator, ...rest] = text.split(COMPARISON);
  const operand = rest.join('').trim();
  if (!name.trim() || !operand) {
    const examples = 'status=500..599, level=error,fatal or took>2000';
    throw new InputError('feature', `${quote(text)} is not a condition; write one such as ${examples}`);
  }
  const { name: field } = columnNamed(columns, name.trim(), 'feature');
  const bound = BOUND_OF[operator];
  if (bound) {
    if (Number.isFinite(decimalOf(operand))) return { field, [bound]: Number(operand) };
    throw new InputError(
      'feature',
      `${quote(operand)} is not a number; to match text, write ${field}=${operand}`,
    );
  }
  const not = operator === '!=' && { not: true };
  const ends = operand.split('..').map((end) => (end === '' ? undefined : decimalOf(end)));
  if (ends.length === 2 && operand !== '..' && !ends.some(Number.isNaN)) {
    if ((ends[0] ?? -Infinity) <= (ends[1] ?? Infinity)) return { field, gte: ends[0], lte: ends[1], ...not };
    throw new InputError('feature', `the range ${operand} is empty; put the lower number first`);
  }
  return { field, in: operand.split(',').map((value) => value.trim()), ...not };
}

/** Reads conditions with `&` between them: `status=500..599`, `level=error,fatal`, `method!=GET`, `took>2000`. */
export function parseWhere(text: string, columns: Column[]): WhereCondition[] {
  return text.split('&').map((part) => conditionOf(part, columns));
}
