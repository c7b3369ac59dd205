/** A masked field gives hashes, and no query finds them. Nothing in its mapping says so. */
import type { JsonObject } from '../../../common/json';
import type { Narrowing, Searcher } from '../searcher';
import { isSecured } from './presence';

type Values = { values: { buckets: Array<{ key: unknown }> } };

const HOLDS_SCRIPT = `
if (!doc.containsKey(params.field)) return false;
for (def value : doc[params.field]) if (params.values.contains(value)) return true;
return false;`;

const answers = new WeakMap<Searcher, Map<string, Promise<boolean>>>();

/** Takes a value of the field, and looks it up. */
async function ask(searcher: Searcher, field: string): Promise<boolean> {
  const once = { terminate_after: 1, track_total_hits: 1 };
  const having: Narrowing = { filters: [{ exists: { field } }] };
  const { aggregations } = await searcher.search<Values>(
    { ...once, aggs: { values: { terms: { field, size: 1 } } } },
    having,
  );
  const value = aggregations?.values.buckets[0]?.key;
  if (typeof value !== 'string') return false;
  const { hits } = await searcher.search(once, { filters: [{ term: { [field]: value } }] });
  return !hits.total?.value;
}

/** Whether a field with doc values is masked for the searcher's user. */
export async function masks(searcher: Searcher, field: string): Promise<boolean> {
  if (!(await isSecured(searcher.cluster))) return false;
  const known = answers.get(searcher) ?? new Map<string, Promise<boolean>>();
  const answer = known.get(field) ?? ask(searcher, field);
  answers.set(searcher, known.set(field, answer));
  answer.catch(() => known.delete(field));
  return answer;
}

/** The documents in which a masked field shows one of these values. It looks at each document. */
export function maskedFilter(field: string, values: string[]): JsonObject {
  return { script: { script: { source: HOLDS_SCRIPT, params: { field, values } } } };
}
