import type { ImportColumn } from '../../../../common/app/import';
import type { ColumnType } from '../../../../common/file_options';
import type { JsonObject } from '../../../../common/json';

/** Lucene takes terms of 32,766 bytes, and a character has at most four. */
const LONGEST_KEYWORD = 8191;

const MAPPINGS: Partial<Record<ColumnType, JsonObject>> = {
  keyword: { type: 'keyword', ignore_above: LONGEST_KEYWORD },
  text: { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } },
};

/** A leading `_` is for OpenSearch's own fields, `*` and `,` would make a pattern, and its client refuses a prototype's names. */
function plainName(name: string): string {
  const parts = name
    .replace(/[*,\p{Cc}]/gu, '_')
    .split('.')
    .map((part) => part.trim().replace(/^(__proto__|constructor)$/, '$1_'))
    .filter(Boolean);
  return (
    parts
      .join('.')
      .replace(/^[_.\s]+/, '')
      .replace(/^constructor(?=\.|$)/, '$&_') || 'column'
  );
}

/** Gives each column a field name that an index can hold beside all the others. */
export function importColumns(
  columns: Array<{ name: string; type: ColumnType; unit?: string }>,
): ImportColumn[] {
  const plain = columns.map(({ name }) => plainName(name));
  const parents = new Set(
    plain.flatMap((name) => [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index))),
  );
  const taken = new Set(columns.flatMap(({ name }, index) => (name === plain[index] ? [name] : [])));
  return columns.map(({ name, type, unit }, index) => {
    const known = { name, type, ...(unit && { unit }) };
    if (name === plain[index] && !parents.has(name)) return { ...known, field: name };
    let field = plain[index];
    for (let count = 2; taken.has(field) || parents.has(field); count++) field = `${plain[index]}_${count}`;
    taken.add(field);
    return { ...known, field };
  });
}

export function mappingsOf(columns: ImportColumn[]): JsonObject {
  return {
    properties: Object.fromEntries(
      columns.map(({ field, type, unit }) => [
        field,
        MAPPINGS[type] ?? { type, ...(unit && { meta: { unit } }) },
      ]),
    ),
  };
}

/** Dates are written out, so that the documents read well wherever they are shown. */
export function documentOf(columns: ImportColumn[], fields: JsonObject): JsonObject {
  const spelled = (time: unknown): string => new Date(Number(time)).toISOString();
  const document: JsonObject = {};
  for (const { name, field, type } of columns) {
    const value = fields[name];
    if (value !== undefined)
      document[field] = type !== 'date' ? value : Array.isArray(value) ? value.map(spelled) : spelled(value);
  }
  return document;
}
