import moment from 'moment-timezone';
import { CATEGORY_FIELD } from '../../common/analysis';
import { EXACT_COUNTS, type Incident, type Subject } from '../../common/app/replies';
import type { FunctionName } from '../../common/functions';
import type { EntityField } from '../../common/result';
import { formatValue as formatQuantity } from '../../common/units';
import { formatCount } from '../../common/wording';
import { formatEntity, formatNumber, formatSentence, formatValue } from '../app/format';

export const formatTally = (count: number): string =>
  `${count > EXACT_COUNTS ? '~' : ''}${formatNumber(count)}`;

export const countAnomalies = (count: number): string => formatCount(count, 'anomaly', 'anomalies');

/** The entity as people read it: a category's template stands for its number. */
export function readableEntity({ entity, category }: Pick<Subject, 'entity' | 'category'>): EntityField[] {
  return entity.map((field) =>
    field.name === CATEGORY_FIELD
      ? { name: 'message', value: category?.template ?? `category ${field.value}` }
      : field,
  );
}

export function subjectName(subject: Subject): string {
  return [formatEntity(readableEntity(subject)), subject.analysis].filter(Boolean).join(' · ');
}

const clock =
  (pattern: string) =>
  (seconds: number[]): string =>
    // A time of the week counts from Thursday's midnight, as the epoch does.
    moment.utc(0).add(seconds[0], 'seconds').format(pattern);

const MEASURES: Partial<Record<FunctionName, (values: number[]) => string>> = {
  time_of_day: clock('HH:mm'),
  time_of_week: clock('ddd HH:mm'),
  lat_long: (values) => values.map((degrees) => degrees.toFixed(2)).join(', '),
};

/** An actual or a typical value, in the terms of the function that gave it. */
export function formatMeasure({ feature }: Pick<Incident, 'feature'>, values: number[]): string {
  const format = feature.function && MEASURES[feature.function];
  return format ? format(values) : values.map((value) => formatQuantity(value, feature.unit)).join(', ');
}

export function sentenceOf({ peak, detector }: Incident): string {
  return formatSentence(peak.record.sentence, peak.data_start_time, detector.time_zone);
}

/** The entity's fields and the influencers' values, each once. */
export function labelsOf({ entity, peak }: Incident): EntityField[] {
  const influences = (peak.record.influencers ?? []).flatMap(({ field, values }) =>
    values.map((value) => ({ name: field, value })),
  );
  return [...entity, ...influences].filter(
    (label, i, all) => all.findIndex(({ name, value }) => name === label.name && value === label.value) === i,
  );
}

/** What a cause adds to the entity of its incident, such as `port 443`. */
export function causeName(incident: Incident, cause: EntityField[]): string {
  const added = cause.filter(({ name }) => incident.entity.every((field) => field.name !== name));
  return readableEntity({ entity: added.length > 0 ? added : cause })
    .map(({ name, value }) => `${name} ${formatValue(value)}`)
    .join(', ');
}
