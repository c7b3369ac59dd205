/** Which fields of an index can group an incident's documents, judged by a sample. */
import { CAUSE_LIMITS, type Period } from '../../../common/breakdown';
import type { LeftOut } from '../../../common/causes';
import { chooseFields, roleByName, type SampledField } from '../../../common/field_roles';
import type { MappedField } from '../field_types';
import type { Selection } from './selection';

/** OpenSearch's default for `index.max_docvalue_fields_search`. */
const FIELDS_AT_ONCE = 100;
const MOST_SAMPLED = 1000;
const GROUPABLE = ['keyword', 'ip', 'boolean', 'number'];

export interface Survey {
  fields: string[];
  left_out: LeftOut[];
  /** The fields that may have more values than are searched. */
  crowded: string[];
}

/** Values by field, in about `CAUSE_LIMITS.sample` of the periods' documents. */
async function sample(
  selection: Selection,
  fields: string[],
  periods: Array<[Period, number]>,
): Promise<Array<Record<string, unknown[]>>> {
  const documents = periods.reduce((sum, [, count]) => sum + count, 0);
  if (documents === 0) return [];
  const random = { random_score: { seed: 1, field: '_seq_no' }, boost_mode: 'replace' };
  const chosen = { function_score: { ...random, min_score: 1 - CAUSE_LIMITS.sample / documents } };
  const { hits } = await selection.search(
    { size: 2 * CAUSE_LIMITS.sample, stored_fields: '_none_', docvalue_fields: fields },
    periods.map(([period]) => period),
    documents > CAUSE_LIMITS.sample ? [chosen] : [],
  );
  return hits.hits.map((hit) => hit.fields ?? {});
}

/** `periods` has the number of documents in each. The fields of `taken` are not considered. */
export async function survey(
  selection: Selection,
  periods: Map<Period, number>,
  taken: string[],
): Promise<Survey> {
  const all = [...selection.mapped.values()];
  // A text field goes by its own name, and is grouped by its keyword.
  const keywords = new Set(all.map(({ keyword }) => keyword));
  const used = new Set(taken.map((name) => selection.column(name).field));
  const offered = all
    .filter(({ name, kind }) => kind !== 'date' && !name.startsWith('_') && !keywords.has(name))
    .filter(({ name }) => !used.has(selection.column(name).field))
    .sort((a, b) => Number(!roleByName(a.name)) - Number(!roleByName(b.name)) || (a.name < b.name ? -1 : 1));
  const isGroupable = ({ name }: MappedField): boolean => {
    const { from, mapping } = selection.column(name);
    return from === 'doc_values' && GROUPABLE.includes(mapping?.kind ?? '');
  };
  const groupable = offered.filter(isGroupable);

  const [incident, ...others] = periods;
  const sampled: SampledField[] = [];
  for (let first = 0; first < Math.min(groupable.length, MOST_SAMPLED); first += FIELDS_AT_ONCE) {
    const columns = groupable.slice(first, first + FIELDS_AT_ONCE).map(({ name }) => selection.column(name));
    const fields = columns.map(({ field }) => field);
    const hits = (
      await Promise.all([[incident], others].map((part) => sample(selection, fields, part)))
    ).flat();
    for (const { name, field, mapping } of columns) {
      const values = hits.flatMap((hit) => (Object.hasOwn(hit, field) ? hit[field].map(String) : []));
      sampled.push({ name, numeric: mapping?.kind === 'number', values });
    }
  }
  const chosen = chooseFields(sampled);
  const because = (reason: LeftOut['reason'], fields: MappedField[]): LeftOut[] =>
    fields.slice(0, CAUSE_LIMITS.fields).map(({ name }) => ({ field: name, reason }));
  return {
    fields: chosen.fields,
    left_out: [
      ...chosen.left_out,
      ...because('field_limit', groupable.slice(MOST_SAMPLED)),
      ...because(
        'not_groupable',
        offered.filter((field) => !isGroupable(field)),
      ),
    ],
    crowded: sampled
      .filter(
        ({ name, values }) => chosen.fields.includes(name) && new Set(values).size > CAUSE_LIMITS.values / 2,
      )
      .map(({ name }) => name),
  };
}
