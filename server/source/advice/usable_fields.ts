/** Which of a source's fields the planner is told of. */
import { inWords } from '../../../common/planner/drafts';
import type { Omission } from '../../../common/planner/profile';
import type { MappedField } from '../field_types';
import type { Searcher } from '../searcher';
import { latestOf, type Period } from './period';

/** Templates map thousands of fields that no document has, so above `few` the newest documents are asked. */
const MOST = { few: 100, fields: 300, atOnce: 500, documents: 50_000 };

const isWords = ({ types }: MappedField): boolean =>
  types.every((type) => /text|keyword|wildcard/.test(type));

async function countHaving(searcher: Searcher, fields: MappedField[], period: Period): Promise<number[]> {
  const counts: number[] = [];
  for (let first = 0; first < fields.length; first += MOST.atOnce) {
    const filters = fields.slice(first, first + MOST.atOnce).map(({ name }) => ({ exists: { field: name } }));
    const { aggregations } = await searcher.search<{ having: { buckets: Array<{ doc_count: number }> } }>(
      { terminate_after: MOST.documents, aggs: { having: { filters: { filters } } } },
      { range: latestOf(period, MOST.documents) },
    );
    counts.push(...filters.map((_, i) => aggregations?.having.buckets[i].doc_count ?? 0));
  }
  return counts;
}

function omission(fields: MappedField[], why: string, remedy: string): Omission[] {
  const names = fields.map(({ name }) => name);
  const text = `Not analysed, as ${why}: ${inWords(names, 12)}.`;
  return names.length > 0 ? [{ fields: names, text, remedy, setting: 'feature' }] : [];
}

export async function usableFields(
  searcher: Searcher,
  all: MappedField[],
  period: Period,
): Promise<{ fields: MappedField[]; left_out: Omission[] }> {
  const names = new Set(all.map(({ name }) => name));
  // `message.keyword` is `message` again.
  const own = all
    .filter(({ name }) => !names.has(name.slice(0, Math.max(0, name.lastIndexOf('.')))))
    .map((field): MappedField =>
      field.kind === 'other' && isWords(field) ? { ...field, kind: 'text' } : field,
    );
  const readable = own.filter(
    ({ kind, aggregatable }) => kind === 'text' || (aggregatable && !['date', 'geo', 'other'].includes(kind)),
  );
  const counts = readable.length > MOST.few ? await countHaving(searcher, readable, period) : undefined;
  const present = readable
    .map((field, i) => ({ field, count: counts?.[i] ?? 1 }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count)
    .map(({ field }) => field);
  return {
    fields: present.slice(0, MOST.fields),
    left_out: [
      ...omission(
        own.filter(({ kind, types }) => kind === 'other' && types.length > 1),
        'the indices map them to different types',
        'Map them alike, or watch those indices apart.',
      ),
      ...omission(
        own.filter(({ kind, aggregatable }) => kind === 'number' && !aggregatable),
        'they are nested or have no doc values',
        'To analyse one, add it as a feature.',
      ),
      ...omission(
        present.slice(MOST.fields),
        `only the ${MOST.fields} most common fields are looked at`,
        'To analyse one, add it as a feature.',
      ),
    ],
  };
}
