/** Detectors as the planner first thinks of them, before limits and the budget have their say. */
import type { Direction, Feature } from '../analysis';
import type { FunctionName } from '../functions';
import type { WhereCondition } from '../where';
import type { Field } from './fields';
import type { Omission } from './profile';

export interface Draft {
  name: string;
  reason: string;
  /** Each list shares models, as far as one analysis can hold it. */
  features: Feature[][];
  split: Field[];
  /** How many values the split has, roughly. */
  entities: number;
  influencers?: string[];
  /** A share below this raises no alarm. */
  leastShare?: number;
  /** The field whose kinds of message are counted. */
  message?: string;
  only?: WhereCondition;
}

/** What is known once the rows have been taken for events or for measurements. Drafts come by importance. */
export interface Outline {
  interval: [milliseconds: number, reason: string];
  months?: number;
  /** How many intervals of a typical series have data. */
  filled: number;
  drafts: Draft[];
  left_out: Omission[];
}

/** What goes before the field in a feature's name, where that is not the function and "of". */
const WORDS: Partial<Record<FunctionName, string>> = {
  mean: 'average',
  min: 'lowest',
  max: 'highest',
  median: 'median',
  varp: 'variance of',
  non_null_sum: 'non-null sum of',
  value_count: 'count of',
  distinct_count: 'distinct count of',
  rate: 'increase of',
  info_content: 'information in',
};

/** With the id that `--feature` would be given. `written` is the function's name there. */
export function plainFeature(
  computation: FunctionName,
  field: string | undefined,
  direction: Direction,
  written: string = computation === 'mean' ? 'avg' : computation,
): Feature {
  const id = field === undefined ? written : `${written}:${field}`;
  const name =
    field === undefined ? written.replaceAll('_', ' ') : `${WORDS[computation] ?? `${written} of`} ${field}`;
  return { id, name, enabled: true, function: computation, field, direction };
}

export function measuring(
  computation: FunctionName,
  { name, unit }: Field,
  direction: Direction = 'both',
): Feature {
  return { ...plainFeature(computation, name, direction), ...(unit && { unit }) };
}

export function inWords(names: string[], most: number = 6): string {
  const shown =
    names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join();
}

export function unmeasured(fields: Field[], why: string): Omission[] {
  const names = fields.map(({ name }) => name);
  const text = `Not analysed, as ${why}: ${inWords(names, 12)}.`;
  return names.length > 0
    ? [{ fields: names, text, remedy: 'To analyse one, add it as a feature.', setting: 'feature' }]
    : [];
}
