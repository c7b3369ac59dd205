/** What each field is, by its name and its values in the sample. */
import { CATEGORY_FIELD } from '../analysis';
import { NAMED, wordsOf } from '../field_names';
import { isRecentEpoch } from '../time/epoch';
import type { DataProfile, ProfiledField } from './profile';

/** Of a field, a feature's id or its name. */
export const LONGEST_NAME = 255;

export interface Field extends ProfiledField {
  values: unknown[];
  /** For each row, the number of its value among the different ones, from 1; 0 where it has none. */
  ids: Int32Array;
  /** The different values of the sample, in the order of their ids. */
  seen: unknown[];
  /** The share of rows with a value. */
  present: number;
  distinct: number;
}

export function fieldsOf({ fields, sample }: DataProfile): Field[] {
  return fields
    .filter(({ kind }) => kind !== 'date' && kind !== 'geo' && kind !== 'other')
    .filter(({ name }) => name !== CATEGORY_FIELD && name.length <= LONGEST_NAME)
    .map((field) => {
      const values = sample.values.get(field.name) ?? [];
      const known = new Map<unknown, number>();
      const ids = new Int32Array(sample.times.length);
      let count = 0;
      values.forEach((value, row) => {
        if (value === undefined) return;
        const key = typeof value === 'object' ? JSON.stringify(value) : value;
        if (!known.has(key)) known.set(key, known.size + 1);
        ids[row] = known.get(key) ?? 0;
        count++;
      });
      const distinct = Math.max(field.distinct ?? 0, known.size);
      return { ...field, values, ids, seen: [...known.keys()], present: count / (ids.length || 1), distinct };
    })
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

export const namesOf = (fields: Field[]): string[] => fields.map(({ name }) => name);

/** The fields whose names suggest a role, the likeliest first. */
export function named(role: keyof typeof NAMED, fields: Field[]): Field[] {
  const rank = NAMED[role];
  return fields.filter(({ name }) => rank(name) > 0).sort((a, b) => rank(b.name) - rank(a.name));
}

/** `value`, `_value`, `Average`: a name that leaves it to another column to say what is measured. */
export const isGeneric = ({ name }: ProfiledField): boolean =>
  /^(?:(?:metric |measure |obs )?value|val|mean|average|avg|value \w+ value|column \d+)$/.test(wordsOf(name));

const isWhole = ({ seen }: Field): boolean => seen.every((value) => Number.isInteger(Number(value)));

/** The rows' numbers, or times in some unit. */
function countsRows({ name, seen, values }: Field, times: number[]): boolean {
  const isTime = (value: unknown, row: number): boolean =>
    value === undefined ||
    [1e3, 1, 1e-3, 1e-6].some((unit) => Math.abs(Number(value) * unit - times[row]) < 1e9);
  if (seen.length > 0 && seen.every((value) => isRecentEpoch(Number(value))) && values.every(isTime))
    return true;
  const numbers = seen.map(Number);
  const range =
    numbers.reduce((a, b) => Math.max(a, b), -Infinity) - numbers.reduce((a, b) => Math.min(a, b), Infinity);
  return (
    /\b(?:n|num|number|nr|no|seq|sequence|index|idx|row)$/.test(wordsOf(name)) &&
    seen.length === values.length &&
    range === seen.length - 1
  );
}

export function isBookkeeping({ name }: Field, amongEvents: boolean): boolean {
  // In a table, `score` and `offset` may well be what was measured.
  return NAMED.bookkeeping(name) > 0 && (amongEvents || /^[_@]|\./.test(name));
}

/** A number that names or counts the rows. Names such as `status` count only for whole numbers. */
export function isCode(field: Field, times: number[]): boolean {
  const { name, codes } = field;
  if (
    codes ||
    (/\b(?:version|timestamp|lat|lon|lng|latitude|longitude)$/.test(wordsOf(name)) && NAMED.label(name) > 0)
  )
    return true;
  return ((NAMED.label(name) > 0 || NAMED.calendar(name) > 0) && isWhole(field)) || countsRows(field, times);
}

/** Among events, a few whole numbers are more likely a priority or a protocol than an amount. */
export function isEnumeration(field: Field): boolean {
  return field.distinct <= 10 && isWhole(field) && !NAMED.duration(field.name) && !NAMED.size(field.name);
}

/** Text that is plainly amounts, such as `500 m` and `1.2 km`. */
export function hasMixedUnits({ kind, seen }: Field): boolean {
  return (
    kind === 'keyword' &&
    seen.length > 10 &&
    seen.filter((value) => /^-?[\d.,]+ \S{1,8}$/.test(String(value))).length > seen.length / 2
  );
}

const wordCount = ({ seen }: Field): number =>
  seen.slice(0, 100).reduce<number>((sum, value) => sum + String(value).split(' ').length, 0) /
  Math.min(100, seen.length || 1);

/** The field of a log's message: by its name, or else sentences that most rows have and that do not just repeat. */
export function messageOf(fields: Field[]): Field | undefined {
  const texts = fields.filter(
    ({ kind, present }) => (kind === 'text' || kind === 'keyword') && present > 0.5,
  );
  const isProse = (field: Field): boolean =>
    wordCount(field) >= 4 &&
    !/agent|url|query|name|label|title|description/i.test(field.name) &&
    field.seen.length > 20;
  return named('message', texts)[0] ?? texts.find(isProse);
}
