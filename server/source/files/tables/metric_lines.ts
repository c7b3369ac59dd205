/** The formats in which metrics are sent, a sample to a line. */
import type { JsonObject } from '../../../../common/json';
import { dictionary } from '../../read/values';
import { entriesByLine, mostly, type Layout } from '../layout';
import { quote } from '../wording';

const LONGEST_LINE = 2 ** 16;
const TIME = '(1\\d{9}(?:\\d{3}){0,3}(?:\\.\\d+)?)';
const VALUE = '([-+]?(?:\\d[\\d.]*(?:[eE][-+]?\\d+)?|Inf)|NaN|nan|None)';
const PROMETHEUS = new RegExp(`^([a-zA-Z_:][\\w:]*)\\{(.*)\\} ${VALUE} ${TIME}$`);
const GRAPHITE = new RegExp(`^([a-zA-Z_][^\\s;,]*)(;\\S+)? ${VALUE} ${TIME}$`);
const INFLUX = new RegExp(`^((?:[^\\s,=\\\\]|\\\\.)+)(,(?:[^\\s\\\\]|\\\\.)+)? ([^\\s=]+=.*) ${TIME}$`);
const PAIR = /(?:^|[,;]) ?((?:[^\s,;=\\]|\\.)+)=(?:"((?:[^"\\]|\\.)*)"|((?:[^,;\\]|\\.)*))/g;

const unescaped = (text: string): string => text.replace(/\\(.)/g, '$1');

function rowOf(own: JsonObject, ...lists: Array<string | undefined>): JsonObject {
  const row = Object.assign(dictionary<unknown>(), own);
  for (const [, key, quoted, bare] of lists.flatMap((list = '') => [...list.matchAll(PAIR)])) {
    row[unescaped(key)] ??= unescaped(quoted ?? bare.replace(/^(-?\d+)[iu]$/, '$1'));
  }
  return row;
}

const sample = (spelling: RegExp) => (text: string) => {
  const [, metric, labels, value, time] = spelling.exec(text) ?? [];
  return metric ? rowOf({ time, metric, value }, labels) : undefined;
};

const FORMATS: Record<string, (text: string) => JsonObject | undefined> = {
  'samples of metrics': (text) => sample(PROMETHEUS)(text) ?? sample(GRAPHITE)(text),
  "InfluxDB's line protocol": (text) => {
    const [, name, tags, fields, time] = INFLUX.exec(text) ?? [];
    return name ? rowOf({ time, measurement: unescaped(name) }, tags, fields) : undefined;
  },
};

const holdsRow = (text: string): boolean => text.trim() !== '' && !text.startsWith('#');

export function metricLinesLayout(head: string[]): Layout | undefined {
  const readers = Object.entries(FORMATS).map(
    ([kind, read]) =>
      [kind, (text: string) => (text.length > LONGEST_LINE ? undefined : read(text.trim()))] as const,
  );
  const [kind, read] = readers.find(([, each]) => mostly(head.filter(holdsRow), each, 0.8)) ?? [];
  if (!read) return undefined;
  return {
    format: 'csv',
    kind,
    names: [],
    timeField: 'time',
    notes: [],
    entries: (reader) =>
      entriesByLine(reader, (text, line) => {
        if (!holdsRow(text)) return undefined;
        const document = read(text);
        return document
          ? { line, document }
          : { line, problem: `is not a sample with a time: ${quote(text)}` };
      }),
  };
}
