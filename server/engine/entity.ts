import type { EntityField } from '../../common/result';
import { hashString } from './random';

/** Distinct for distinct lists of one length, whatever characters the values hold. */
export function keyOf(values: readonly string[]): string {
  let key = '';
  for (let i = 0; i < values.length - 1; i++) key += `${values[i].length}:${values[i]}`;
  return values.length === 0 ? '' : key + values[values.length - 1];
}

/** A result's `series_id`, from the values of its `entity`. */
export function seriesId(analysisIndex: number, values: readonly string[]): string {
  if (values.length === 0) return String(analysisIndex);
  const key = keyOf(values);
  const first = hashString(key);
  const halves = [first, hashString(key, first)].map((hash) => hash.toString(16).padStart(8, '0'));
  return `${analysisIndex}-${halves.join('')}`;
}

export function entityOf(names: readonly string[], values: readonly string[]): EntityField[] {
  return values.map((value, i) => ({ name: names[i], value }));
}

/** By code unit, which unlike `localeCompare` is the same on every machine. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The map's value for the key, made and stored on first use. */
export function obtain<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}
