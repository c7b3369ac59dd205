import { isDeepStrictEqual } from 'node:util';

/** Equality as stored, where an undefined member is an absent one. */
export function sameJson(a: unknown, b: unknown): boolean {
  const [first, second] = [a, b].map((value): unknown => JSON.parse(JSON.stringify(value ?? null)));
  return isDeepStrictEqual(first, second);
}
