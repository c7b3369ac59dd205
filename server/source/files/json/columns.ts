/** The ways that JSON holds a table without an object for each row. */
import { isObject, type JsonObject } from '../../../../common/json';
import { timeLikeness } from '../names';
import { GLANCE, isEpoch, isTime, objectOf, objectsIn, tableOf, type Table } from './table';

const isList = (value: unknown): value is unknown[] => Array.isArray(value) && value.length > 0;
const isGrid = (value: unknown): value is unknown[][] => isList(value) && Array.isArray(value[0]);
const column = (rows: unknown[][], c: number): unknown[] => rows.slice(0, GLANCE).map((row) => row?.[c]);

/** Sizes in bytes can pass for epoch times, but seldom keep to one direction. */
function areTimes(values: unknown[]): boolean {
  const glance = values.slice(0, GLANCE);
  const steps = glance.slice(1).map((value, i) => Math.sign(Number(value) - Number(glance[i])));
  return glance.every(isTime) && !(glance.every(isEpoch) && steps.includes(1) && steps.includes(-1));
}

function named(names: string[], rows: unknown[]): Table {
  const row = (cells: unknown): unknown =>
    Array.isArray(cells) ? Object.fromEntries(names.map((name, c) => [name, cells[c]])) : cells;
  return { length: rows.length, row: (index) => row(rows[index]) };
}

/** `[[time, value], …]`, which Graphite turns round and Loki fills with lines; or rows below a row of names. */
export function pointsTable(rows: unknown[], key: string): Table | undefined {
  if (!isGrid(rows)) return undefined;
  const [first, ...rest] = rows;
  const positions = [...first.keys()];
  const isHeader = first.every((cell) => typeof cell === 'string' && !isTime(cell));
  if (isHeader && rest.length > 0 && positions.some((c) => column(rest, c).every(isTime)))
    return named(first.map(String), rest);
  const timed = positions.filter((c) => areTimes(column(rows, c)));
  const time = key === 'datapoints' ? timed.at(-1) : timed[0];
  if (time === undefined) return undefined;
  const isText = (cell: unknown): boolean =>
    typeof cell === 'string' && !/^[-+]?(?:[\d.]+(?:e\S+)?|Inf|NaN)$/i.test(cell);
  const names: string[] = [];
  for (const c of positions) {
    const name = c === time ? 'time' : column(rows, c).some(isText) ? 'message' : 'value';
    names.push(names.includes(name) ? `${name}_${c + 1}` : name);
  }
  return named(names, rows);
}

/** Names in one list, and rows in another: InfluxDB, SQL and PPL replies, Azure's logs, Netdata, pandas' `split`. */
function gridTable(node: JsonObject): Table[] | undefined {
  const heads = [node.columns, node.schema, node.fields, node.labels, node.meta].find(isList);
  const rows = [node.values, node.rows, node.datarows, node.data].find(isGrid);
  if (!heads || !rows || heads.length !== rows[0].length) return undefined;
  const names = heads.map((head) => String(isObject(head) ? (head.name ?? head.text) : head));
  const [table, { index }] = [named(names, rows), node];
  if (!isList(index) || !areTimes(index)) return [table];
  return [{ length: rows.length, row: (r) => ({ time: index[r], ...objectOf(table.row(r)) }) }];
}

/** A list for each column, as CloudWatch and VictoriaMetrics have; pandas numbers its rows with keys. */
function parallelTable(node: JsonObject): Table[] | undefined {
  const lists = Object.entries(node).flatMap(([key, value]): Array<[string, unknown[]]> => {
    const list = isObject(value) && Object.hasOwn(value, 0) ? Object.values(value) : value;
    return isList(list) && (typeof list[0] !== 'object' || list[0] === null) ? [[key, list]] : [];
  });
  const isNamed = (key: string): boolean => timeLikeness(key.replace(/s$/, '')) > 0;
  const time =
    lists.find(([key, list]) => isNamed(key) && list.slice(0, GLANCE).every(isTime)) ??
    lists.find(([, list]) => areTimes(list));
  const others = lists.filter((each) => each !== time && each[1].length === time?.[1].length);
  if (!time || others.length === 0) return undefined;
  const cells = (r: number): JsonObject =>
    Object.fromEntries(others.map(([key, list]) => [/^values$/i.test(key) ? 'value' : key, list[r]]));
  return [{ length: time[1].length, row: (r) => ({ time: time[1][r], ...cells(r) }) }];
}

/** `{"2026-01-05": 7, …}` */
function keyedTable(node: JsonObject): Table[] | undefined {
  const keys = Object.keys(node);
  if (keys.length === 0 || !keys.slice(0, GLANCE).every(isTime)) return undefined;
  const row = (time: string, value: unknown): JsonObject => ({
    time,
    ...(isObject(value) ? value : { value }),
  });
  return [{ length: keys.length, row: (r) => row(keys[r], node[keys[r]]) }];
}

/** Grafana's data frames. */
function frameTables({ schema, data }: JsonObject): Table[] | undefined {
  const [fields, { values }] = [objectsIn(objectOf(schema).fields), objectOf(data)];
  if (!isGrid(values) || fields.length !== values.length || !values.every(Array.isArray)) return undefined;
  const labels = Object.assign(
    { series: objectOf(schema).name },
    ...fields.map((field) => objectOf(field.labels)),
  );
  const row = (r: number): JsonObject =>
    Object.fromEntries(fields.map(({ name }, c) => [name, values[c][r]]));
  return [{ labels, length: values[0].length, row }];
}

/** One list of times for all series, as in version 2 of Datadog's API. */
function sharedTimesTables({ times, values, series }: JsonObject): Table[] | undefined {
  if (!isList(times) || !isGrid(values) || !areTimes(times)) return undefined;
  return values.map((list, s) => ({
    labels: { series: [objectsIn(series)[s]?.group_tags ?? []].flat().join() || `${s + 1}` },
    length: times.length,
    row: (r) => ({ time: times[r], value: list?.[r] }),
  }));
}

/** CloudWatch Logs Insights writes a row as a list of fields. */
function insightsTable({ results }: JsonObject): Table[] | undefined {
  if (!isGrid(results) || !('field' in objectOf(results[0][0]))) return undefined;
  return [
    tableOf(
      results.map((row) => Object.fromEntries(objectsIn(row).map(({ field, value }) => [field, value]))),
    ),
  ];
}

export const COLUMN_SHAPES = [
  frameTables,
  insightsTable,
  sharedTimesTables,
  gridTable,
  parallelTable,
  keyedTable,
];
