import type { FieldKind, SourceField } from '../../common/advice';
import { unitOfMapping } from '../../common/feature_unit';
import { unitSchema } from '../../common/units';
import type { Searcher } from './searcher';

type Capabilities = Record<string, { aggregatable: boolean; indices?: string[]; meta?: { unit?: string[] } }>;

export interface MappedField extends SourceField {
  /** The indices that lack the field, where others have it. */
  absentFrom: string[];
  /** Made by a runtime field's script. */
  derived: boolean;
}

const KINDS: Array<[FieldKind, RegExp]> = [
  ['number', /^(byte|short|integer|(unsigned_)?long|(half_|scaled_)?float|double|token_count)$/],
  ['keyword', /^((constant_)?keyword|wildcard)$/],
  ['text', /^(match_only_)?text$/],
  ['date', /^date(_nanos)?$/],
  ['geo', /^geo_(point|shape)$/],
  ['ip', /^ip$/],
  ['boolean', /^boolean$/],
];

function kindOf(types: string[]): FieldKind {
  return KINDS.find(([, pattern]) => types.every((type) => pattern.test(type)))?.[0] ?? 'other';
}

function mappedUnit(byType: Capabilities): Pick<SourceField, 'unit'> {
  const units = new Set(Object.values(byType).flatMap(({ meta }) => meta?.unit?.map(unitOfMapping) ?? []));
  const [unit] = units;
  return units.size === 1 && unitSchema.safeParse(unit).success ? { unit } : {};
}

function parentsOf(name: string): string[] {
  return [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index));
}

interface CapabilitiesReply {
  indices: string[];
  fields: Record<string, Capabilities>;
}

function capabilitiesOf(searcher: Searcher, patterns: string[]): Promise<CapabilitiesReply> {
  const query = { fields: patterns.join(','), include_unmapped: true };
  return searcher.request('_field_caps', { method: 'GET', query });
}

/** The fields that the patterns match, with the source's runtime fields. Objects are left out. */
export async function mappedFields(
  searcher: Searcher,
  patterns: string[],
): Promise<Map<string, MappedField>> {
  const reply = await capabilitiesOf(searcher, patterns);
  if (reply.indices.length === 0) searcher.foundNoIndex();
  const capabilities = new Map(Object.entries(reply.fields));
  const fields = new Map<string, MappedField>();
  for (const [name, { unmapped, ...byType }] of capabilities) {
    const types = Object.keys(byType).sort();
    if (types.every((type) => type === 'object' || type === 'nested')) continue;
    // Doc values under a nested field belong to hidden documents, which a search for the parent does not see.
    const isNested = parentsOf(name).some((parent) => capabilities.get(parent)?.nested);
    const aggregatable =
      !isNested && types.every((type) => byType[type].aggregatable && kindOf([type]) !== 'text');
    fields.set(name, {
      name,
      kind: kindOf(types),
      types,
      aggregatable,
      absentFrom: unmapped?.indices ?? [],
      derived: false,
      ...mappedUnit(byType),
    });
  }
  for (const field of fields.values()) {
    const parent = fields.get(parentsOf(field.name).at(-1) ?? '');
    if (parent?.kind !== 'text' || field.kind !== 'keyword' || !field.aggregatable) continue;
    const isEverywhere = field.absentFrom.length <= parent.absentFrom.length;
    if (isEverywhere && (!parent.keyword || field.name.endsWith('.keyword'))) parent.keyword = field.name;
  }
  for (const [name, { type }] of Object.entries(searcher.scope.runtime_fields ?? {})) {
    const types = [String(type)];
    fields.set(name, { name, kind: kindOf(types), types, aggregatable: true, absentFrom: [], derived: true });
  }
  return fields;
}

/** A request line holds 4 KB, some of which the indices take. */
const MAX_PATTERNS_LENGTH = 400;

function askable(patterns: string[]): string[] {
  const fits = patterns.length > 0 && encodeURIComponent(patterns.join()).length <= MAX_PATTERNS_LENGTH;
  return fits && !patterns.some((pattern) => pattern.includes(',')) ? patterns : ['*'];
}

/** The named fields, with their sub-fields. */
export function namedFields(searcher: Searcher, names: string[]): Promise<Map<string, MappedField>> {
  return mappedFields(searcher, askable(names.flatMap((name) => [name, `${name}.*`])));
}

/** The source's indices, and for each name those that have such a field or object. */
export async function indicesByField(
  searcher: Searcher,
  names: string[],
): Promise<{ indices: string[]; holders: Map<string, string[]> }> {
  const { indices, fields } = await capabilitiesOf(searcher, askable(names));
  const capabilities = new Map(Object.entries(fields));
  const holdersOf = (name: string): string[] => {
    const { unmapped, ...types } = capabilities.get(name) ?? {};
    const lacking = new Set(unmapped?.indices);
    return Object.keys(types).length > 0 ? indices.filter((index) => !lacking.has(index)).sort() : [];
  };
  return { indices, holders: new Map(names.map((name) => [name, holdersOf(name)])) };
}
