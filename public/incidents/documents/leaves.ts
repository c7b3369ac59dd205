import { isObject } from '../../../common/json';

export const textOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** A document's values by their dotted paths. An array is one value. */
export function leaves(value: unknown, path: string = ''): Array<[string, unknown]> {
  if (!isObject(value)) return [[path, value]];
  return Object.entries(value).flatMap(([key, member]) => leaves(member, path ? `${path}.${key}` : key));
}
