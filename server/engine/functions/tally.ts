import type { FieldValue, Row } from '../../../common/row';

/** What one feature keeps of the rows of one series in one interval. The order of rows never matters. */
export interface Tally<Saved = unknown> {
  add(row: Row): void;
  /** Takes in what another tally of the same feature has saved. */
  merge(saved: Saved): void;
  /** Plain data, fit for JSON. */
  save(): Saved;
  /** The feature's value or values; none if no row had any. */
  values(): number[];
}

/** Larger values are ignored, since their squares would overflow. */
const LARGEST = 1e150;

/** NaN unless the value is a usable number or spells one. */
export function numberOf(value: FieldValue | undefined): number {
  const number = typeof value === 'string' && value.trim() === '' ? NaN : Number(value);
  return Math.abs(number) <= LARGEST ? number + 0 : NaN;
}
