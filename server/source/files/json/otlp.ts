/** OpenTelemetry's metrics, logs and spans, in the JSON encoding of its protocol. */
import type { JsonObject } from '../../../../common/json';
import { objectOf, objectsIn, tableOf, type Table } from './table';

const DELTA = [1, 'AGGREGATION_TEMPORALITY_DELTA'];
const FAILED = [2, 'STATUS_CODE_ERROR'];
/** Each has four of the severity numbers, from 1. */
const LEVELS = ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL'];

function plain(value: unknown): unknown {
  const { arrayValue, kvlistValue, ...scalar } = objectOf(value);
  if (arrayValue) return objectsIn(objectOf(arrayValue).values).map(plain);
  return kvlistValue ? attributesOf(objectOf(kvlistValue).values) : Object.values(scalar)[0];
}

const attributesOf = (list: unknown): JsonObject =>
  Object.fromEntries(objectsIn(list).map(({ key, value }) => [key, plain(value)]));

function metricRows({
  name,
  unit,
  gauge,
  sum,
  histogram,
  exponentialHistogram,
  summary,
}: JsonObject): JsonObject[] {
  const { dataPoints, aggregationTemporality: temporality } = objectOf(
    gauge ?? sum ?? histogram ?? exponentialHistogram ?? summary,
  );
  return objectsIn(dataPoints).flatMap((point) => {
    const row = (metric: unknown, value: unknown): JsonObject => ({
      ...attributesOf(point.attributes),
      ...{ time: point.timeUnixNano, metric, value },
      ...(unit !== '1' && metric === name && { unit }),
    });
    if (gauge || sum) return [row(name, point.asDouble ?? point.asInt)];
    const count = row(`${name}.count`, point.count ?? 0);
    if (!DELTA.some((each) => each === temporality)) return [count, row(`${name}.sum`, point.sum)];
    return Number(point.count) > 0 ? [count, row(name, Number(point.sum) / Number(point.count))] : [count];
  });
}

function logRow({ timeUnixNano: time, observedTimeUnixNano: observed, ...record }: JsonObject): JsonObject {
  const body = plain(record.body);
  return {
    ...attributesOf(record.attributes),
    time: Number(time) > 0 ? time : observed,
    level: record.severityText || LEVELS[Math.floor((Number(record.severityNumber) - 1) / 4)],
    message: typeof body === 'object' ? JSON.stringify(body) : body,
  };
}

function spanRow({
  startTimeUnixNano: time,
  endTimeUnixNano: end,
  name,
  status,
  attributes,
}: JsonObject): JsonObject {
  return {
    ...attributesOf(attributes),
    time,
    operation: name,
    duration_ms: Math.round((Number(end) - Number(time)) / 1e3) / 1e3,
    outcome: FAILED.some((code) => code === objectOf(status).code) ? 'failure' : 'success',
  };
}

const SIGNALS: Array<[name: string, list: string, rowsOf: (item: JsonObject) => JsonObject | JsonObject[]]> =
  [
    ['Metrics', 'metrics', metricRows],
    ['Logs', 'logRecords', logRow],
    ['Spans', 'spans', spanRow],
  ];

export function otlpTables(node: JsonObject): Table[] | undefined {
  const signal = SIGNALS.find(([name]) => Array.isArray(node[`resource${name}`]));
  if (!signal) return undefined;
  const [name, list, rowsOf] = signal;
  return objectsIn(node[`resource${name}`]).map((entry) => {
    const scopes = objectsIn(entry[`scope${name}`] ?? entry[`instrumentationLibrary${name}`]);
    const rows = scopes.flatMap((scope) => objectsIn(scope[list])).flatMap(rowsOf);
    return { ...tableOf(rows), labels: attributesOf(objectOf(entry.resource).attributes) };
  });
}
