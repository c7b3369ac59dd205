import { InputError } from '../../../common/errors';
import { wordsOf } from '../../../common/field_names';
import { listed, quote } from './wording';

/** Padding, and spaces and accents that are stored in another way, make no other name. */
export function tidyName(name: string): string {
  if (/^[ -~]*$/.test(name)) return name.trim();
  return name
    .replace(/[\u200b\u2060\ufeff]/g, '')
    .replace(/[\u00a0\u2007\u202f]/g, ' ')
    .trim()
    .normalize();
}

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

/** 2 for the usual names of a row's own time, 1 for the name of any time, else 0. */
export function timeLikeness(name: string): number {
  const words = wordsOf(name);
  if (/^(?:time ?stamp|date ?time|time|date|ts|ds|t|epoch|day|datum|zeit|realtime timestamp)$/.test(words))
    return 2;
  return Number(
    /\b(?:time|timestamp|datetime|date|ts|epoch|at|created)\b|^(?:year|month|quarter|week|period|jahr|monat)$/.test(
      words,
    ),
  );
}
