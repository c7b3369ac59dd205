import type { FieldValue } from '../../../common/row';
import { numberOf } from './tally';

export type Place = [latitude: number, longitude: number];

/** Steps to the degree: about 11 m. */
const STEPS = 10_000;
const ROW = 400 * STEPS;
const EARTH_RADIUS_KM = 6371;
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

/** A place as a point on the unit sphere, where nearness is a dot product. */
export type Vector = [x: number, y: number, z: number];

export function vectorOf([latitude, longitude]: Place): Vector {
  const radius = Math.cos(latitude * RADIANS);
  return [
    radius * Math.cos(longitude * RADIANS),
    radius * Math.sin(longitude * RADIANS),
    Math.sin(latitude * RADIANS),
  ];
}

/** 1 for the same place, -1 for its antipode. */
export function nearness(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** Along the great circle. */
export function kilometresBetween(a: Vector, b: Vector): number {
  return EARTH_RADIUS_KM * Math.acos(Math.max(-1, Math.min(1, nearness(a, b))));
}
