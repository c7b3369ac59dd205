/** Which documents a feature counts. The same conditions work in OpenSearch, on files and on posted rows. */
import { z } from 'zod';
import { LIMITS } from './limits';
import type { FieldValue } from './row';

export const BOUNDS = ['gt', 'gte', 'lt', 'lte'] as const;

const bound = z.number().optional();

export const whereConditionSchema = z
  .strictObject({
    field: z.string().min(1).max(255),
    /** The field has one of these values. */
    in: z
      .array(z.union([z.string().max(255), z.number(), z.boolean()], 'must be text, a number, true or false'))
      .min(1)
      .max(LIMITS.whereValues)
      .optional(),
    gt: bound,
    gte: bound,
    lt: bound,
    lte: bound,
    /** Turns the condition around, so that it also holds for a document without the field. */
    not: z.boolean().optional(),
  })
  .superRefine((condition, context) => {
    const fault = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [key], message });
    const { gt, gte, lt, lte } = condition;
    const given = BOUNDS.find((name) => condition[name] !== undefined);
    if (condition.in && given) fault(given, 'does not go with "in"; give values or a range');
    if (!condition.in && !given) fault('in', 'is required, unless there is a bound: gt, gte, lt or lte');
    if (gt !== undefined && gte !== undefined) fault('gte', 'does not go with "gt"; give one lower bound');
    if (lt !== undefined && lte !== undefined) fault('lte', 'does not go with "lt"; give one upper bound');
    const [low, high] = [gt ?? gte ?? -Infinity, lt ?? lte ?? Infinity];
    if (low > high || (low === high && (gt ?? lt) !== undefined))
      fault(lt === undefined ? 'lte' : 'lt', 'leaves no number in the range; raise it');
  });

/** All must hold. */
export const whereSchema = z.array(whereConditionSchema).min(1).max(LIMITS.whereConditions);

export type WhereCondition = z.output<typeof whereConditionSchema>;

const DECIMAL = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i;

/** NaN unless the value is a number or spells one in decimals. */
export function decimalOf(value: FieldValue): number {
  return typeof value === 'number' || (typeof value === 'string' && DECIMAL.test(value))
    ? Number(value)
    : NaN;
}

/** Tests one value, without regard to `not`. Text matches the same text, and a number any spelling of itself. */
export function valueTest(condition: WhereCondition): (value: FieldValue) => boolean {
  if (condition.in) {
    const [texts, numbers] = [new Set(condition.in.map(String)), new Set(condition.in.map(decimalOf))];
    return (value) => (typeof value === 'number' ? numbers.has(value) : texts.has(String(value)));
  }
  const { gt = -Infinity, gte = -Infinity, lt = Infinity, lte = Infinity } = condition;
  return (value) => {
    const number = decimalOf(value);
    return number > gt && number >= gte && number < lt && number <= lte;
  };
}

function rangeWords({ gt, gte, lt, lte }: WhereCondition): string {
  if (gte !== undefined && lte !== undefined) return `${gte} to ${lte}`;
  return [
    gt !== undefined && `above ${gt}`,
    gte !== undefined && `${gte} or more`,
    lt !== undefined && `below ${lt}`,
    lte !== undefined && `${lte} or less`,
  ]
    .filter(Boolean)
    .join(' and ');
}

/** `status 500 to 599 and method not GET or HEAD` */
export function describeConditions(where: WhereCondition[]): string {
  return where
    .map((each) => `${each.field} ${each.not ? 'not ' : ''}${each.in?.join(' or ') ?? rangeWords(each)}`)
    .join(' and ');
}
