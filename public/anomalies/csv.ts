import moment from 'moment-timezone';
import type { Incident } from '../../common/app/replies';
import { severityOf, type EntityField } from '../../common/result';
import { labelsOf, readableEntity, sentenceOf } from './wording';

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

const COLUMNS: Record<string, (incident: Incident) => Value> = {
  detector: ({ detector }) => detector.name,
  start: ({ start }) => moment(start).format(),
  end: ({ end }) => moment(end).format(),
  intervals: ({ intervals }) => intervals,
  entity: (incident) =>
    readableEntity(incident)
      .map(({ value }) => value)
      .join(' / '),
  severity: ({ peak }) => severityOf(peak.record.score),
  score: ({ peak }) => peak.record.score,
  grade: ({ grade }) => grade,
  confidence: ({ peak }) => peak.confidence,
  feature: ({ feature }) => feature.name,
  actual: ({ peak }) => measure(peak.record.actual),
  typical: ({ peak }) => measure(peak.record.typical),
  influencers: (incident) => pairs(labelsOf(incident).slice(incident.entity.length)),
  description: sentenceOf,
};

/** With a byte-order mark, without which Excel does not read UTF-8. */
export function csvOf(incidents: Incident[]): string {
  const rows = incidents.map((incident) => Object.values(COLUMNS).map((read) => read(incident)));
  return `\uFEFF${[Object.keys(COLUMNS), ...rows].map((row) => `${row.map(cell).join(',')}\r\n`).join('')}`;
}
