/** Finds the rows inside a reply or a batch, by their shape. The objects around them give labels, and never numbers. */
import { wordsOf } from '../../../../common/field_names';
import { isObject, type JsonObject } from '../../../../common/json';
import { mostly } from '../layout';
import { COLUMN_SHAPES, pointsTable } from './columns';
import { otlpTables } from './otlp';
import { searchTables } from './search';
import { GLANCE, isTime, objectOf, objectsIn, ownTime, tableOf, type Table } from './table';

/** What a reply says of itself. */
const ABOUT_REPLY =
  /^(?:status(?: code)?|res(?:ult)? type|error code|messages?|warnings?|query|next.*|.*(?:token|cursor|description)|timespan|interval|request id|stats|statistics|links|meta|pagination|response metadata)$/;
/** Objects whose keys are the names of labels. */
const LABEL_SETS = /^(?:metric|tags|labels|stream|dimensions|attributes)$/i;

/** `[{Name: "InstanceId", Value: "i-1"}]` */
function pairsOf(list: unknown): Array<[string, unknown]> {
  return objectsIn(list).flatMap((pair): Array<[string, unknown]> => {
    const [name, value] = [pair.Name ?? pair.name ?? pair.Key ?? pair.key, pair.Value ?? pair.value];
    return name && typeof value === 'string' && Object.keys(pair).length === 2
      ? [[String(objectOf(name).value ?? name), value]]
      : [];
  });
}

function labelsOf(node: JsonObject, prefix: string = ''): Array<[string, unknown]> {
  return Object.entries(node).flatMap(([key, value]): Array<[string, unknown]> => {
    const words = wordsOf(key);
    if (ABOUT_REPLY.test(words)) return [];
    if (isObject(value) && LABEL_SETS.test(key) && !Object.values(value).some(isObject)) {
      return Object.entries(value).filter(([, inner]) => typeof inner === 'string');
    }
    if (isObject(value)) return labelsOf(value, `${prefix}${key}.`);
    if (Array.isArray(value)) return value.length <= GLANCE ? pairsOf(value) : [];
    const isLabel = typeof value === 'string' || (typeof value === 'number' && /\bid$/.test(words));
    return isLabel && value !== '' && !isTime(value) ? [[prefix + key, String(value)]] : [];
  });
}

const labelled = (tables: Table[], labels: JsonObject): Table[] =>
  tables.map((table) => ({ ...table, labels: { ...labels, ...table.labels } }));

export const rowCount = (tables: Table[]): number => tables.reduce((sum, { length }) => sum + length, 0);

function tablesInList(list: unknown[], key: string): Table[] {
  const points = pointsTable(list, key);
  if (points) return [points];
  const glance = objectsIn(list.slice(0, GLANCE));
  const isRow = (item: JsonObject): boolean => ownTime(item) > 0;
  if (mostly(glance, (item) => ownTime(item) === 2) && list.length >= GLANCE) return [tableOf(list)];
  const inner = list.flatMap((item) => tablesIn(item, key));
  return rowCount(inner) <= list.length && mostly(glance, isRow) ? [tableOf(list)] : inner;
}

export function tablesIn(node: unknown, key: string = ''): Table[] {
  if (Array.isArray(node)) return tablesInList(node, key);
  if (!isObject(node)) return [];
  const known = otlpTables(node) ?? searchTables(node);
  if (known) return known;
  for (const shape of COLUMN_SHAPES) {
    const tables = shape(node);
    if (!tables) continue;
    // A table that is keyed by times or by row numbers has no labels among its keys.
    const around = Object.entries(node).filter(
      ([name, value]) => !isTime(name) && !Object.hasOwn(objectOf(value), 0),
    );
    return labelled(tables, Object.fromEntries(labelsOf(Object.fromEntries(around))));
  }
  const children = Object.entries(node).map(([name, value]) => ({
    name,
    value,
    tables: tablesIn(value, name),
  }));
  const holders = children.filter(({ tables }) => tables.length > 0);
  if (holders.length === 0) return [];
  const others = children.filter(({ tables }) => tables.length === 0).map(({ name, value }) => [name, value]);
  const labels = Object.fromEntries(labelsOf(Object.fromEntries(others)));
  if (holders.length === 1) return labelled(holders[0].tables, labels);
  // `{"web-1": [...], "web-2": [...]}`
  return holders.flatMap(({ name, tables }) =>
    labelled(tables, labels).map((table) => {
      const series = [name, table.labels?.series ?? []].flat().join('.');
      return { ...table, labels: { ...table.labels, series } };
    }),
  );
}
