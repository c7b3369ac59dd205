/** What the planner needs to know of indices, from a few aggregations and a sample. */
import type { Cluster } from '../../../common/cluster';
import { NAMED } from '../../../common/field_names';
import { planDetectors } from '../../../common/planner/planner';
import type { DataProfile, Omission, ProfiledField, Sample } from '../../../common/planner/profile';
import type { MappedField } from '../field_types';
import { Searcher, type Scope } from '../searcher';
import { latestOf, periodOf, type Period } from './period';
import { anyValueFilter } from './samples';
import { Stretches } from './stretches';
import { usableFields } from './usable_fields';

/** Different values are counted for so many fields, among about so many of the newest documents. */
const COUNTED = { fields: 50, documents: 500_000 };
/** Readings of a series that show its beat, and whether it is a counter. */
const READINGS = 40;
const FEWEST_ENTITIES = 3;

export interface IndexProfile {
  profile: DataProfile;
  period: Period;
  /** Fields that the planner is not told of. */
  left_out: Omission[];
}

export function profiledField({ name, kind, unit, aggregatable, keyword }: MappedField): ProfiledField {
  return { name, kind, unit, groupable: aggregatable || keyword !== undefined };
}

const valuesIn = (sample: Sample, name: string): unknown[] =>
  [...new Set(sample.values.get(name))].filter((value) => value !== undefined);

async function countDistinct(
  searcher: Searcher,
  fields: MappedField[],
  sample: Sample,
  period: Period,
): Promise<Map<string, number>> {
  const isRole = ({ name }: MappedField): boolean => NAMED.entity(name) + NAMED.metric(name) > 0;
  const counted = fields
    .filter(({ kind, aggregatable, keyword }) => kind !== 'number' && (aggregatable || keyword))
    .filter((field) => isRole(field) || valuesIn(sample, field.name).length < sample.times.length / 2)
    .filter(({ name }) => NAMED.message(name) === 0)
    .sort((a, b) => Number(isRole(b)) - Number(isRole(a)))
    .slice(0, sample.times.length < period.documents ? COUNTED.fields : 0);
  if (counted.length === 0) return new Map();
  const aggs = counted.map(({ name, keyword }, i) => [`f${i}`, { cardinality: { field: keyword ?? name } }]);
  const { aggregations } = await searcher.search<Record<string, { value: number }>>(
    { terminate_after: 2 * COUNTED.documents, aggs: Object.fromEntries(aggs) },
    { range: latestOf(period, COUNTED.documents) },
  );
  return new Map(counted.map(({ name }, i) => [name, aggregations?.[`f${i}`].value ?? 0]));
}

/** Where there are many series, a stretch holds too few readings of each, so a longer one of fewer entities is read. */
async function deepened(
  profile: DataProfile,
  stretches: Stretches,
  searcher: Searcher,
): Promise<DataProfile> {
  const { fields, sample, rows } = profile;
  const { kind, detectors } = planDetectors(profile);
  const isLog = detectors.some(({ config }) => config.categorization);
  if (isLog || sample.times.length >= rows || !fields.some((field) => field.kind === 'number'))
    return profile;
  const series = kind === 'measurements' ? Math.max(...detectors.map((each) => each.series)) : Infinity;
  if (3 * READINGS * series <= sample.times.length) return profile;
  const [entity] = fields
    .filter(({ name, groupable, distinct = 0 }) => groupable && NAMED.entity(name) > 0 && distinct > 1)
    .sort((a, b) => (b.distinct ?? 0) - (a.distinct ?? 0));
  const values = entity ? valuesIn(sample, entity.name).map(String) : [];
  const count = Math.max(FEWEST_ENTITIES, Math.floor((values.length * stretches.depth) / READINGS / series));
  const some = values.filter(
    (_, i) => Math.floor((i * count) / values.length) > Math.floor(((i - 1) * count) / values.length),
  );
  const { cluster, scope } = searcher;
  const filters = count < values.length ? [await anyValueFilter(cluster, scope, entity.name, some)] : [];
  const deep = { ...profile, sample: await stretches.deep(filters) };
  return planDetectors(deep).kind === 'measurements' ? deep : profile;
}

/** Of the data before `until`, which `all` are the fields of. Undefined where there is none. */
export async function profileIndices(
  cluster: Cluster,
  scope: Scope & { time_field: string },
  all: MappedField[],
  until: number,
): Promise<IndexProfile | undefined> {
  const searcher = new Searcher(cluster, scope);
  const period = await periodOf(searcher, until);
  if (!period) return undefined;
  const stored = all.filter(({ derived }) => !derived);
  const { fields, left_out } = await usableFields(searcher, stored, period);
  const stretches = new Stretches(searcher, fields, period);
  const sample = await stretches.spread();
  const distinct = await countDistinct(searcher, fields, sample, period);
  const profile: DataProfile = {
    time_field: scope.time_field,
    fields: fields.map((field) => ({ ...profiledField(field), distinct: distinct.get(field.name) })),
    rows: period.documents,
    span_ms: period.busy_ms,
    sample,
  };
  return { profile: await deepened(profile, stretches, searcher), period, left_out };
}
