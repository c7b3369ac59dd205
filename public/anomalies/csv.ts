import moment from 'moment-timezone';
import type { ListedAnomaly } from '../../common/app/replies';
import { severityOf, type EntityField } from '../../common/result';
import { labelsOf, leadOf, readableEntity, sentenceOf } from './wording';

type Value = string | number;

/** A spreadsheet runs text that starts like a formula; after an apostrophe it stays text. */
function cell(value: Value): string {
  if (typeof value === 'number') return String(value);
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const measure = (values: number[]): Value => (values.length === 1 ? values[0] : values.join(' '));
const pairs = (fields: EntityField[]): string =>
  fields.map(({ name, value }) => `${name}: ${value}`).join(' | ');

const COLUMNS: Record<string, (anomaly: ListedAnomaly) => Value> = {
  detector: ({ detector }) => detector.name,
  start: ({ start }) => moment(start).format(),
  end: ({ end }) => moment(end).format(),
  intervals: ({ intervals }) => intervals,
  entity: (anomaly) =>
    readableEntity(anomaly)
      .map(({ value }) => value)
      .join(' / '),
  severity: ({ peak }) => severityOf(peak.record.score),
  score: ({ peak }) => peak.record.score,
  grade: ({ grade }) => grade,
  confidence: ({ peak }) => peak.confidence,
  feature: ({ feature }) => feature.name,
  actual: (anomaly) => measure(leadOf(anomaly).record.actual),
  typical: (anomaly) => measure(leadOf(anomaly).record.typical),
  influencers: (anomaly) => pairs(labelsOf(anomaly).slice(anomaly.entity.length)),
  description: sentenceOf,
};

/** With a byte-order mark, without which Excel does not read UTF-8. */
export function csvOf(anomalies: ListedAnomaly[]): string {
  const rows = anomalies.map((anomaly) => Object.values(COLUMNS).map((read) => read(anomaly)));
  return `\uFEFF${[Object.keys(COLUMNS), ...rows].map((row) => `${row.map(cell).join(',')}\r\n`).join('')}`;
}
