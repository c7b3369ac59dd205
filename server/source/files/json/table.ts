/** What the readers of envelopes share. */
import { isObject, type JsonObject } from '../../../../common/json';
import { timeParts } from '../../../../common/time/date_spellings';
import { isRecentEpoch } from '../../../../common/time/epoch';
import { timeLikeness } from '../names';

/** Rows that were found inside a JSON value. They are made as they are asked for. */
export interface Table {
  /** What the objects around the rows say of them all. */
  labels?: JsonObject;
  length: number;
  row(index: number): unknown;
}

/** Items that are looked at to tell what a list holds. */
export const GLANCE = 20;

export const tableOf = (rows: unknown[]): Table => ({ length: rows.length, row: (index) => rows[index] });

export const objectsIn = (value: unknown): JsonObject[] =>
  Array.isArray(value) ? value.filter(isObject) : [];

export const objectOf = (value: unknown): JsonObject => (isObject(value) ? value : {});

export const isEpoch = (value: unknown): boolean =>
  (typeof value === 'number' || typeof value === 'string') && isRecentEpoch(Number(value));

export const isTime = (value: unknown): boolean =>
  isEpoch(value) || (typeof value === 'string' && timeParts(value) !== undefined);

/** Outside its lists: 2 if an object has a time under a usual name for a row's own, 1 if it has any, else 0. */
export function ownTime(object: JsonObject, depth: number = 3): number {
  let best = 0;
  for (const [key, value] of Object.entries(object)) {
    const likeness = timeLikeness(key);
    if (isObject(value)) best = Math.max(best, depth > 1 ? ownTime(value, depth - 1) : 0);
    else if (likeness === 2 && (typeof value === 'number' || isTime(value))) return 2;
    else if (isTime(value) && (likeness > 0 || !isEpoch(value) || /^(?:x|key)$/.test(key)))
      best = Math.max(best, 1);
  }
  return best;
}
