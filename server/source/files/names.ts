import { InputError } from '../../../common/errors';
import { listed, quote } from './wording';

const plain = (name: string): string =>
  name
    .normalize()
    .toLowerCase()
    .replace(/[\s_-]+/g, '');

/** Whether two names differ at most in letter case, spaces, hyphens and underscores. */
const isAlike = (a: string, b: string): boolean => plain(a) === plain(b);

/** The column that a user means by `name`. `option` is where they wrote it. */
export function columnNamed<Column extends { name: string }>(
  columns: Column[],
  name: string,
  option: string,
): Column {
  const exact = columns.find((column) => column.name === name);
  const alike = exact ? [exact] : columns.filter((column) => isAlike(column.name, name));
  if (alike.length === 1) return alike[0];
  const choices = (alike.length > 0 ? alike : columns).map((column) => column.name);
  throw new InputError(
    option,
    `the file has no column ${quote(name)} with values; use one of ${listed(choices)}`,
  );
}

/** `responseTime`, `Response Time` and `response_time` all give `response time`. */
export function wordsOf(name: string): string {
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();
}

/** 2 for the usual names of a row's own time, 1 for the name of any time, else 0. */
export function timeLikeness(name: string): number {
  const words = wordsOf(name);
  if (/^(?:time ?stamp|date ?time|time|date|ts|ds|t|epoch|day|datum|zeit)$/.test(words)) return 2;
  return Number(/\b(?:time|timestamp|datetime|date|ts|epoch|at|created)\b/.test(words));
}
