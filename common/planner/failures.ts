/** How events say that something failed. */
import { capitalized } from '../wording';
import type { WhereCondition } from '../where';
import { named, type Field } from './fields';

const SEVERE = 'error err fatal critical crit severe alert emerg emergency panic'.split(' ');
const MILD = /^(?:trace|debug|info|information|informational|notice|warn|warning|verbose|log)$/i;
const FAILED = 'failure failed fail error denied rejected reject timeout status_code_error'.split(' ');
const SUCCEEDED =
  /^(?:success|successful|succeeded|ok|passed|allowed|accept(?:ed)?|completed?|status_code_(?:ok|unset))$/i;

export interface Failures {
  field: Field;
  where: WhereCondition;
  /** `status from 500 to 599` */
  text: string;
}

/** The data may hold no failure yet, so every usual spelling is listed. */
const spellings = (words: string[]): string[] =>
  words.flatMap((word) => [word, word.toUpperCase(), capitalized(word)]);
const fits = ({ seen }: Field, test: (value: unknown) => boolean): boolean =>
  seen.filter(test).length >= 0.6 * seen.length;
const among = (words: string[], value: unknown): boolean => words.includes(String(value).toLowerCase());
const within = (low: number, high: number) => (value: unknown) =>
  Number.isInteger(Number(value)) && Number(value) >= low && Number(value) <= high;

/** OpenSearch compares the numbers in a keyword as text, so those are listed. */
export function range({ name: field, kind }: Field, gte: number, lte: number): WhereCondition {
  return kind === 'number'
    ? { field, gte, lte }
    : { field, in: Array.from({ length: lte - gte + 1 }, (_, i) => `${gte + i}`) };
}

const usable = (fields: Field[]): Field[] =>
  fields.filter(({ present, groupable = true }) => present > 0.3 && groupable);

export function httpStatusOf(fields: Field[]): Field | undefined {
  return named('status', usable(fields)).find(
    (field) => fits(field, within(100, 599)) && field.seen.some(within(200, 304)),
  );
}

/** Syslog counts down from 7, pino and Bunyan up to 60, Python up to 50 and OpenTelemetry up to 24. */
function severeNumbers(field: Field, hasMessage: boolean): [number, number] | undefined {
  if (/severity.?number/i.test(field.name)) return [17, 24];
  if (!hasMessage) return undefined;
  if (fits(field, within(0, 7))) return [0, 3];
  if (!fits(field, (value) => within(10, 60)(value) && Number(value) % 10 === 0)) return undefined;
  return [/levelno/i.test(field.name) ? 40 : 50, 60];
}

function byLevel(fields: Field[], hasMessage: boolean): Failures | undefined {
  for (const field of [...named('level', fields), ...named('outcome', fields)]) {
    if (
      fits(field, (value) => MILD.test(String(value)) || among(SEVERE, value)) &&
      field.seen.some((value) => MILD.test(String(value)))
    ) {
      return {
        field,
        where: { field: field.name, in: spellings(SEVERE) },
        text: `${field.name} error or worse`,
      };
    }
    const numbers = named('level', [field]).length > 0 && severeNumbers(field, hasMessage);
    if (numbers)
      return { field, where: range(field, ...numbers), text: `${field.name} from ${numbers.join(' to ')}` };
  }
  return undefined;
}

function byOutcome(fields: Field[]): Failures | undefined {
  for (const field of named('outcome', fields)) {
    const { name, kind, seen } = field;
    const failure = (values: Array<string | number | boolean>, text: string): Failures => ({
      field,
      where: { field: name, in: values },
      text,
    });
    if (kind === 'boolean' && /error|failed/i.test(name)) return failure([true], `${name} true`);
    if (kind === 'boolean' && /succe|ok$/i.test(name)) return failure([false], `${name} false`);
    // The status of an OpenTelemetry span.
    if (name === 'status.code' && fits(field, within(0, 2))) return failure([2], 'an error status');
    if (seen.some((value) => SUCCEEDED.test(String(value))))
      return failure(spellings(FAILED), `a failure in ${name}`);
  }
  return undefined;
}

export function failuresOf(fields: Field[], hasMessage: boolean): Failures | undefined {
  const status = httpStatusOf(fields);
  if (status)
    return { field: status, where: range(status, 500, 599), text: `${status.name} from 500 to 599` };
  return byLevel(usable(fields), hasMessage) ?? byOutcome(usable(fields));
}
