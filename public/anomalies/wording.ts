import moment from 'moment-timezone';
import { CATEGORY_FIELD } from '../../common/analysis';
import type { Peak } from '../../common/anomaly';
import { EXACT_COUNTS, type ListedAnomaly, type Subject } from '../../common/app/replies';
import type { FunctionName } from '../../common/functions';
import type { IncidentAnomaly } from '../../common/incident';
import type { EntityField } from '../../common/result';
import { formatValue as formatQuantity } from '../../common/units';
import { formatCount } from '../../common/wording';
import { formatEntity, formatNumber, formatSentence, formatValue } from '../app/format';

export const formatTally = (count: number): string =>
  `${count > EXACT_COUNTS ? '~' : ''}${formatNumber(count)}`;

export const countAnomalies = (count: number): string => formatCount(count, 'anomaly', 'anomalies');

/** The entity as people read it: a category's template stands for its number. */
export function readableEntity({
  entity,
  category,
}: Pick<IncidentAnomaly, 'entity' | 'category'>): EntityField[] {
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
export function formatMeasure({ feature }: Pick<ListedAnomaly, 'feature'>, values: number[]): string {
  const format = feature.function && MEASURES[feature.function];
  return format ? format(values) : values.map((value) => formatQuantity(value, feature.unit)).join(', ');
}

/** Its largest departure, or until that is known its least likely interval. */
export function leadOf({ largest, peak }: ListedAnomaly): Peak {
  return largest ?? { time: peak.data_start_time, record: peak.record };
}

export function sentenceOf(anomaly: ListedAnomaly): string {
  const { time, record } = leadOf(anomaly);
  return formatSentence(record.sentence, time, anomaly.detector.time_zone);
}

/** `host: web-1`, for each field but a message's category. */
export function labelTexts(labels: EntityField[]): string[] {
  return labels
    .filter(({ name }) => name !== CATEGORY_FIELD)
    .map(({ name, value }) => `${name}: ${formatValue(value)}`);
}

/** The entity's fields and the influencers' values, each once. */
export function labelsOf({ entity, peak }: ListedAnomaly): EntityField[] {
  const influences = (peak.record.influencers ?? []).flatMap(({ field, values }) =>
    values.map((value) => ({ name: field, value })),
  );
  return [...entity, ...influences].filter(
    (label, i, all) => all.findIndex(({ name, value }) => name === label.name && value === label.value) === i,
  );
}

/** What a cause adds to the entity of its anomaly, such as `port 443`. */
export function causeName(anomaly: ListedAnomaly, cause: EntityField[]): string {
  const added = cause.filter(({ name }) => anomaly.entity.every((field) => field.name !== name));
  return readableEntity({ entity: added.length > 0 ? added : cause })
    .map(({ name, value }) => `${name} ${formatValue(value)}`)
    .join(', ');
}
