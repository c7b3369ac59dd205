/** How a document's values become a row's, the same for indices, posted data and files. */
import { isObject } from '../../../common/json';
import type { FieldValue, Row, Summary } from '../../../common/row';
import { decimalOf } from '../../../common/where';
import { isKey, type Role } from '../needs';

const WELL_KNOWN_POINT = /^\s*POINT\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)\s*$/i;

const NOTHING: object = Object.create(null);

/** An object that inherits nothing, since its keys are users' text. */
export function dictionary<T>(): Record<string, T | undefined> {
  // `Object.create(null)` itself would give a hash table, which is several times slower to fill.
  return Object.create(NOTHING);
}

export function numberOf(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  if (typeof value === 'boolean' || typeof value === 'bigint') return Number(value);
  return typeof value === 'string' ? numberOf(decimalOf(value)) : undefined;
}

/** `"lat,lon"` for each way that a point may be written. */
function pointOf(values: unknown[]): string | undefined {
  const [first] = values;
  let pair: unknown[] = [];
  if (typeof first === 'number') pair = [values[1], first];
  else if (isObject(first)) {
    pair = Array.isArray(first.coordinates)
      ? first.coordinates.slice(0, 2).reverse()
      : [first.lat, first.lon];
  } else if (typeof first === 'string') {
    pair = WELL_KNOWN_POINT.exec(first)?.slice(1).reverse() ?? first.split(',');
  }
  const [latitude, longitude] = pair.map(numberOf);
  return latitude === undefined || longitude === undefined ? undefined : `${latitude},${longitude}`;
}

function scalarOf(value: unknown): FieldValue {
  if (typeof value === 'bigint') return String(value);
  return typeof value === 'object' ? JSON.stringify(value) : (value as FieldValue);
}

/** Several values as one name: sorted and without repeats, so that their order in the document does not matter. */
export function joinValues(values: unknown[]): FieldValue {
  if (values.length === 1) return scalarOf(values[0]);
  const distinct = [...new Set(values.map(scalarOf))];
  distinct.sort((a, b) =>
    typeof a === 'number' && typeof b === 'number' ? a - b : String(a) < String(b) ? -1 : 1,
  );
  return distinct.length === 1 ? distinct[0] : distinct.join(',');
}

function summarize(values: unknown[]): Summary {
  const summary = { count: 0, sum: 0, min: Infinity, max: -Infinity, variance: 0 };
  const numbers = values.map(numberOf).filter((value) => value !== undefined);
  for (const value of numbers) {
    summary.count++;
    summary.sum += value;
    summary.min = Math.min(summary.min, value);
    summary.max = Math.max(summary.max, value);
  }
  for (const value of numbers) summary.variance += (value - summary.sum / summary.count) ** 2 / summary.count;
  return summary;
}

/** Puts a document's values of one field, of which there is at least one, into its row. */
export type FieldWriter = (row: Row, values: unknown[]) => void;

/** The shortest decimal that is stored as this float: 0.1 for 0.10000000149011612. */
function asWritten(value: FieldValue): FieldValue {
  for (let digits = 6; typeof value === 'number' && digits <= 9; digits++) {
    const decimal = Number(value.toPrecision(digits));
    if (Math.fround(decimal) === Math.fround(value)) return decimal;
  }
  return value;
}

/** `floats`: the values come from an index that keeps them in single precision. */
export function fieldWriter(name: string, roles: Set<Role>, floats: boolean = false): FieldWriter {
  const [point, message, count, metric, tally, condition] = (
    ['point', 'message', 'count', 'metric', 'tally', 'condition'] as const
  ).map((role) => roles.has(role));
  const numeric = (metric || count) && !isKey(roles);
  return (row, values) => {
    const single = values.length === 1;
    const number = single && (metric || count) ? numberOf(values[0]) : undefined;
    if (count && number !== undefined && number >= 0) row.count = number;
    let value: FieldValue | undefined;
    if (point) value = pointOf(values);
    else if (message && !single) value = values.map(scalarOf).join(',');
    else value = numeric && number !== undefined ? number : joinValues(values);
    if (value !== undefined) row.fields[name] = value;
    if (condition && (floats || !single || value !== values[0]))
      (row.tested ??= dictionary())[name] = values.map((each) =>
        floats ? asWritten(scalarOf(each)) : scalarOf(each),
      );
    if (metric && (!single || (number !== undefined && value !== number))) {
      (row.summaries ??= dictionary())[name] = summarize(values);
    } else if (tally && !single) {
      (row.summaries ??= dictionary())[name] = { count: values.length, sum: 0, min: 0, max: 0 };
    }
  };
}
