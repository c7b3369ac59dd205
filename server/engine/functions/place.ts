import type { FieldValue } from '../../../common/row';
import { numberOf } from './tally';

export type Place = [latitude: number, longitude: number];

/** Steps to the degree: about 11 m. */
const STEPS = 10_000;
const ROW = 400 * STEPS;
const EARTH_DIAMETER_KM = 12_742;
const RADIANS = Math.PI / 180;

/** `"lat,lon"` as one whole number; NaN for anything else. */
export function markOfPlace(value: FieldValue | undefined): number {
  const parts = typeof value === 'string' ? value.split(',', 3).map(numberOf) : [];
  const [latitude, longitude] = parts;
  if (parts.length !== 2 || !(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)) return NaN;
  return Math.round((latitude + 90) * STEPS) * ROW + Math.round((longitude + 180) * STEPS);
}

export function placeOfMark(mark: number): Place {
  return [(Math.floor(mark / ROW) - 90 * STEPS) / STEPS, ((mark % ROW) - 180 * STEPS) / STEPS];
}

/** Squares of a tenth of a degree. */
export function squareOfPlace(mark: number): number {
  return Math.floor(mark / ROW / (STEPS / 10)) * ROW + Math.floor((mark % ROW) / (STEPS / 10));
}

/** By the haversine formula. */
export function kilometresBetween(a: Place, b: Place): number {
  const north = Math.sin(((b[0] - a[0]) * RADIANS) / 2);
  const east = Math.sin(((b[1] - a[1]) * RADIANS) / 2);
  const haversine = north * north + Math.cos(a[0] * RADIANS) * Math.cos(b[0] * RADIANS) * east * east;
  return EARTH_DIAMETER_KM * Math.asin(Math.min(1, Math.sqrt(haversine)));
}
