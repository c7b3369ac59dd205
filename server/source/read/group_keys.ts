import type { JsonObject } from '../../../common/json';
import type { Row } from '../../../common/row';
import { holdsLongs, speller, type Column } from './columns';
import type { Bucket, CompositeSpec, Stats } from './composite';
import { dictionary, joinValues } from './values';

const SEPARATOR = '\u001f';

const JOIN_SCRIPT = `
if (!doc.containsKey(params.field) || doc[params.field].size() == 0) return null;
List texts = new ArrayList();
for (def value : doc[params.field]) texts.add(String.valueOf(params.date ? value.toInstant().toEpochMilli() : value));
return String.join(params.separator, texts);`;

interface Key {
  id: string;
  column: Column;
  spell(value: unknown): unknown;
  /** Whether a script makes the key, which is slower than reading the field. */
  scripted: boolean;
}

/**
 * The fields that a composite aggregation groups by, such that each document falls in one group and its keys are
 * spelled as on the raw path. A plain terms source does not do that for dates, for a field whose type differs
 * between indices, for numbers beyond 2^53, or for a document with several values.
 */
export class GroupKeys {
  private readonly keys: Key[];

  constructor(columns: Column[]) {
    this.keys = columns.map((column, index) => {
      const { kind, types = [], absentFrom = [] } = column.mapping ?? {};
      // An index without the field takes it for a keyword.
      const isMixed = types.length > 1 || (absentFrom.length > 0 && kind !== 'keyword');
      const scripted = column.from === 'doc_values' && (kind === 'date' || isMixed);
      return { id: `k${index}`, column, spell: speller(column), scripted };
    });
  }

  sources(): JsonObject[] {
    return this.keys.map(({ id, column: { field, mapping }, scripted }) => {
      const params = { field, date: mapping?.kind === 'date', separator: SEPARATOR };
      return {
        [id]: {
          terms: {
            missing_bucket: true,
            ...(scripted ? { script: { source: JOIN_SCRIPT, params } } : { field }),
          },
        },
      };
    });
  }

  readonly audit: CompositeSpec['audit'] = {
    aggregations: () =>
      Object.fromEntries(
        this.audited().flatMap(({ id, column }) => [
          [`${id}_values`, { [holdsLongs(column) ? 'stats' : 'value_count']: { field: column.field } }],
          [`${id}_missing`, { missing: { field: column.field } }],
        ]),
      ),
    revise: (results, documents) => {
      const unfit = this.audited().filter(({ id }) => {
        const {
          value,
          count = value,
          min,
          max,
        } = results[`${id}_values`] as Partial<Stats> & { value: number };
        const present = documents - (results[`${id}_missing`] as Bucket).doc_count;
        return count > present || Math.max(-(min ?? 0), max ?? 0) > Number.MAX_SAFE_INTEGER;
      });
      for (const key of unfit) key.scripted = true;
      return unfit.length > 0;
    },
  };

  fieldsOf(bucket: Bucket): Row['fields'] {
    const fields: Row['fields'] = dictionary();
    for (const { id, column, spell, scripted } of this.keys) {
      const key = bucket.key[id];
      if (key !== null)
        fields[column.name] = joinValues((scripted ? String(key).split(SEPARATOR) : [key]).map(spell));
    }
    return fields;
  }

  /** Scripts cannot read derived fields. */
  private audited(): Key[] {
    return this.keys.filter(({ column, scripted }) => !scripted && column.from === 'doc_values');
  }
}
