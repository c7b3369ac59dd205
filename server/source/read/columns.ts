import type { DetectorConfig } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { namedFields, type MappedField } from '../field_types';
import { fieldsRead, fieldUses, rolesByField, type Role } from '../needs';
import { scriptField } from '../scripts/scripts';
import type { Searcher } from '../searcher';

/** A field that a detector reads, and how to get it from the indices. */
export interface Column {
  name: string;
  roles: Set<Role>;
  /** What is asked for: the name, or a text field's keyword sub-field. */
  field: string;
  from: 'doc_values' | 'source' | 'derived' | 'script';
  /** Absent for a script field, and for a field that no index has. */
  mapping?: MappedField;
  script?: JsonObject;
}

export function holdsLongs({ mapping }: Column): boolean {
  return mapping?.kind === 'number' && mapping.types.some((type) => type.endsWith('long'));
}

/** Gives a value one spelling, whether it came as a doc value, a bucket's key or a script's text. */
export function speller({ mapping }: Column): (value: unknown) => unknown {
  switch (mapping?.kind) {
    case 'date':
      return (value) =>
        /^-?[\d.]+$/.test(String(value)) ? parseInt(String(value), 10) : Date.parse(String(value));
    case 'boolean':
      return (value) => value === true || value === 'true';
    case 'number':
      // An identifier beyond 2^53 stays text, since as a number it would merge with its neighbours.
      if (mapping.types.join() === 'long')
        return (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
      return Number;
    case 'other':
      return (value) => (typeof value === 'object' ? value : String(value));
    default:
      return (value) => value;
  }
}

export function columnOf(name: string, roles: Set<Role>, fields: Map<string, MappedField>): Column {
  let mapping = fields.get(name);
  // A keyword sub-field usually omits long values, so features read the text itself.
  const prefersKeyword = !roles.has('message') && (roles.has('split') || !roles.has('label'));
  if (mapping?.keyword && prefersKeyword) mapping = fields.get(mapping.keyword);
  const hasDocValues = !mapping || (mapping.aggregatable && mapping.kind !== 'geo');
  const from = mapping?.derived ? 'derived' : hasDocValues ? 'doc_values' : 'source';
  return { name, roles, field: mapping?.name ?? name, from, mapping };
}

function checkTimeField(name: string, field: MappedField | undefined, config: DetectorConfig): void {
  const refuse = (problem: string): never => {
    throw new InputError(
      'source.time_field',
      `"${name}" ${problem}; choose a field of type date or date_nanos`,
    );
  };
  if (field?.derived || Object.hasOwn(config.source.script_fields ?? {}, name))
    refuse('comes from a script, so OpenSearch cannot sort by it');
  if (field && field.kind !== 'date') refuse(`is mapped as ${field.types.join(' and ')}`);
  if (field && !field.aggregatable) refuse('has no doc values');
}

export interface Layout {
  /** Absent while no index has the time field. */
  time?: MappedField;
  columns: Column[];
}

/** Looks up the mappings of all that a detector reads. */
export async function layoutOf(searcher: Searcher, config: DetectorConfig): Promise<Layout> {
  const { time_field: timeField, script_fields: scripts = {} } = config.source;
  const fields = await namedFields(searcher, fieldsRead(config));
  checkTimeField(timeField, fields.get(timeField), config);
  const columns = [...rolesByField(config)].map(([name, roles]): Column => {
    if (!Object.hasOwn(scripts, name)) return columnOf(name, roles, fields);
    return { name, roles, field: name, from: 'script', script: scriptField(name, scripts[name]) };
  });
  for (const { name, role, path } of config.source.aggregations ? [] : fieldUses(config)) {
    const column = columns.find((candidate) => candidate.name === name);
    if (role === 'split' && column?.mapping?.kind === 'text' && !column.roles.has('message')) {
      throw new InputError(
        path,
        `"${name}" is a text field without a keyword sub-field; split on a keyword field`,
      );
    }
  }
  return { time: fields.get(timeField), columns };
}
