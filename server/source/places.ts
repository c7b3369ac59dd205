/** Places in a source, as queries: entities, causes and kinds of message. */
import type { TimeRange } from '../../common/advice';
import type { Category } from '../../common/category';
import type { Where } from '../../common/causes';
import type { DetectorConfig } from '../../common/detector';
import type { JsonObject } from '../../common/json';
import { entityFilter } from './advice/samples';
import { namedFields, type MappedField } from './field_types';
import { columnOf } from './read/columns';
import type { Searcher } from './searcher';

/** A query holds 1,024 clauses, and a place takes several. */
export const PLACES_AT_ONCE = 100;

/** Finds a category's messages by the words that they all have. */
export function categoryQuery(
  { categorization }: Pick<DetectorConfig, 'categorization'>,
  category: Pick<Category, 'terms'> | undefined,
): JsonObject | undefined {
  if (!categorization || !category?.terms) return undefined;
  return { match: { [categorization.field]: { query: category.terms, operator: 'and' } } };
}

/** Makes queries for places, as the searcher's user sees their fields. */
export class Places {
  constructor(
    readonly searcher: Searcher,
    readonly fields: Map<string, MappedField>,
  ) {}

  static async of(searcher: Searcher, names: string[]): Promise<Places> {
    return new Places(
      searcher,
      names.length > 0 ? await namedFields(searcher, [...new Set(names)]) : new Map(),
    );
  }

  /** Undefined if a field is not in the indices: one that a script makes, or that is hidden from the user. */
  async query(where: Where, ...more: Array<JsonObject | undefined>): Promise<JsonObject | undefined> {
    const filter = more.filter((clause) => clause !== undefined);
    for (const [name, value] of Object.entries(where)) {
      const column = columnOf(name, new Set(['split']), this.fields);
      if (!column.mapping) return undefined;
      filter.push(await entityFilter(this.searcher, column, value));
    }
    return { bool: { filter } };
  }
}

export interface Overlap {
  documents: number;
  /** Of those, how many lie in each of the other places. */
  within: number[];
}

/** Counts the documents of each place, and how many of them each of `others` has too. */
export async function overlapsOf(
  searcher: Searcher,
  range: TimeRange,
  places: JsonObject[],
  others: JsonObject[],
): Promise<Overlap[]> {
  type Counts<More = unknown> = { buckets: Array<{ doc_count: number } & More> };
  const overlaps: Overlap[] = [];
  for (let at = 0; at < places.length; at += PLACES_AT_ONCE) {
    const some = places.slice(at, at + PLACES_AT_ONCE);
    const { aggregations } = await searcher.search<{ places: Counts<{ others: Counts }> }>(
      {
        aggs: { places: { filters: { filters: some }, aggs: { others: { filters: { filters: others } } } } },
      },
      { range, filters: [{ bool: { should: some } }] },
    );
    some.forEach((_, position) => {
      const bucket = aggregations?.places.buckets[position];
      const within = others.map((_, other) => bucket?.others.buckets[other].doc_count ?? 0);
      overlaps.push({ documents: bucket?.doc_count ?? 0, within });
    });
  }
  return overlaps;
}
