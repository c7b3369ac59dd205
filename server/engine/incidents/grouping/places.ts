/** Where an anomaly is, in terms that compare across detectors. */
import { LRUCache } from 'lru-cache';
import { entityWhere, type Anomaly } from '../../../../common/anomaly';
import { wasSearched, type Where } from '../../../../common/causes';
import { roleByName } from '../../../../common/field_roles';
import { isObject } from '../../../../common/json';
import type { Source } from '../../../../common/source';
import { matchesWildcard } from '../../../../common/wildcard';

export type Place = ReadonlyMap<string, string>;

/** Thousands of anomalies have the same few fields. `host`, `hostname`, `host.name` and `host.keyword` are one. */
const FIELDS = new LRUCache<string, { plain: string; isSymptom: boolean }>({
  max: 1000,
  memoMethod: (field) => ({
    plain: field
      .toLowerCase()
      .replace(/\.(keyword|raw)$/, '')
      .replace(/(?<=..)[._]?name$/, ''),
    isSymptom: roleByName(field) === 'symptom',
  }),
});

/** A later part overrules an earlier one. A missing value names no place. */
export function placeOf(...parts: Array<Where | undefined>): Place {
  const place = new Map<string, string>();
  for (const where of parts)
    for (const field in where) if (where[field] !== '') place.set(FIELDS.memo(field).plain, where[field]);
  return place;
}

export function differ(a: Place, b: Place): boolean {
  for (const [field, value] of a) if ((b.get(field) ?? value) !== value) return true;
  return false;
}

/** Whether they share a value, and differ in none. */
export function agree(a: Place, b: Place): boolean {
  return !differ(a, b) && [...a.keys()].some((field) => b.has(field));
}

/** The part of its entity that says where it is, and not what happened. */
export function entityPlace({ entity }: Pick<Anomaly, 'entity'>): Where {
  return entityWhere(entity.filter(({ name }) => !FIELDS.memo(name).isSymptom));
}

/** The fields for which its influencers blame a single value. They stand in where causes could not be searched for. */
export function blamed({ peaks, entity, explanation }: Anomaly): Where {
  if (explanation && wasSearched(explanation)) return {};
  const single = (peaks[0].record.influencers ?? []).filter(
    ({ field, values }) => values.length === 1 && !entity.some(({ name }) => name === field),
  );
  return entityPlace({ entity: single.map(({ field, values }) => ({ name: field, value: values[0] })) });
}

/** The values that a source's filter insists on. */
export function filteredTo(query: unknown): Where {
  if (Array.isArray(query)) return Object.assign({}, ...query.map(filteredTo));
  if (!isObject(query)) return {};
  if (isObject(query.bool)) return filteredTo([query.bool.filter, query.bool.must]);
  const clause = query.term ?? query.match_phrase;
  const entity = Object.entries(isObject(clause) ? clause : {}).map(([name, given]) => ({
    name,
    value: String(isObject(given) ? (given.value ?? given.query) : given),
  }));
  return entityPlace({ entity });
}

/** By name alone: an alias is not known to be its indices. */
export function shareIndices(a: Source['indices'], b: Source['indices']): boolean {
  const names = (indices: string[]): string[] =>
    indices.flatMap((entry) => entry.split(',').map((name) => name.trim())).filter((name) => name[0] !== '-');
  return names(a).some((x) => names(b).some((y) => matchesWildcard(x, y) || matchesWildcard(y, x)));
}
