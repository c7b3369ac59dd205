/** The same readings, as each tool exports them. */
import { gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { Random } from '../../server/engine/random';
import { START } from './files';

export interface Series {
  host: string;
  points: Array<{ time: number; value: number }>;
}

export const FAULT = { host: 'web-2', at: START + 170 * 300_000 };

/** Three hosts at different levels, every five minutes. With `faulty`, one is three times as high at `FAULT.at`. */
export function hostSeries({ count = 200, faulty = false, seed = 1 } = {}): Series[] {
  const random = new Random(seed);
  return [400, 20, 90].map((level, h) => {
    const host = `web-${h + 1}`;
    const points = Array.from({ length: count }, (_, i) => {
      const time = START + i * 300_000;
      const factor = faulty && host === FAULT.host && time === FAULT.at ? 3 : 1;
      return { time, value: Number((factor * level * (1 + 0.03 * random.normal())).toFixed(2)) };
    });
    return { host, points };
  });
}

const iso = (time: number) => new Date(time).toISOString().replace('.000', '');
const plain = (time: number) => iso(time).replace('T', ' ').replace('Z', '');
const json = (value: unknown, indent?: number) => JSON.stringify(value, null, indent);
const flat = (all: Series[]) =>
  all.flatMap(({ host, points }) => points.map((point) => ({ host, ...point })));
const byTime = (all: Series[]) => flat(all).sort((a, b) => a.time - b.time);
const lines = (...rows: Array<string | string[]>) => `${rows.flat().join('\n')}\n`;
const attribute = (key: string, stringValue: string) => ({ key, value: { stringValue } });
const longCsv = (all: Series[]) =>
  lines(
    'time,host,load',
    flat(all).map((p) => `${iso(p.time)},${p.host},${p.value}`),
  );

function sarClock(time: number): string {
  const hour = new Date(time).getUTCHours();
  return `${`${hour % 12 || 12}`.padStart(2, '0')}${iso(time).slice(13, 19)} ${hour < 12 ? 'AM' : 'PM'}`;
}

/** A workbook whose cells are text, numbers and dates. A row may be `undefined`, and is then left out. */
export function workbook(sheets: Record<string, Array<unknown[] | undefined>>): Buffer {
  const cell = (value: unknown, address: string) =>
    value instanceof Date
      ? `<c r="${address}" s="1"><v>${value.getTime() / 86_400_000 + 25_569}</v></c>`
      : typeof value === 'number'
        ? `<c r="${address}"><v>${value}</v></c>`
        : `<c r="${address}" t="inlineStr"><is><t>${String(value).replace(/[<&]/g, (c) => `&#${c.charCodeAt(0)};`)}</t></is></c>`;
  const row = (cells: unknown[] | undefined, r: number) =>
    cells
      ? `<row r="${r + 1}">${cells.map((value, c) => cell(value, `${String.fromCharCode(65 + c)}${r + 1}`)).join('')}</row>`
      : '';
  const names = Object.keys(sheets);
  const relations = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${relations}"><sheets>${names.map((name, s) => `<sheet name="${name}" sheetId="${s + 1}" r:id="s${s}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, s) => `<Relationship Id="s${s}" Type="${relations}/worksheet" Target="worksheets/sheet${s}.xml"/>`).join('')}</Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      names.map((name, s) => [
        `xl/worksheets/sheet${s}.xml`,
        `<worksheet><sheetData>${sheets[name].map(row).join('')}</sheetData></worksheet>`,
      ]),
    ),
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]))),
  );
}

/** Each gives one row for each reading. */
export const METRIC_EXPORTS: Record<string, (all: Series[]) => string | Buffer> = {
  Prometheus: (all) =>
    json({
      status: 'success',
      data: {
        resultType: 'matrix',
        result: all.map(({ host, points }) => ({
          metric: { __name__: 'node_load1', instance: host, job: 'node' },
          values: points.map((p) => [p.time / 1000, `${p.value}`]),
        })),
      },
    }),
  VictoriaMetrics: (all) =>
    lines(
      all.map(({ host, points }) =>
        json({
          metric: { __name__: 'load', instance: host },
          values: points.map((p) => p.value),
          timestamps: points.map((p) => p.time),
        }),
      ),
    ),
  Graphite: (all) =>
    json(
      all.map(({ host, points }) => ({
        target: `servers.${host}.load`,
        datapoints: points.map((p) => [p.value, p.time / 1000]),
      })),
    ),
  OpenTSDB: (all) =>
    json(
      all.map(({ host, points }) => ({
        metric: 'load',
        tags: { host },
        aggregateTags: [],
        dps: Object.fromEntries(points.map((p) => [p.time / 1000, p.value])),
      })),
    ),
  'InfluxDB as JSON': (all) =>
    json(
      {
        results: [
          {
            statement_id: 0,
            series: all.map(({ host, points }) => ({
              name: 'system',
              tags: { host },
              columns: ['time', 'mean'],
              values: points.map((p) => [iso(p.time), p.value]),
            })),
          },
        ],
      },
      2,
    ),
  'InfluxDB as annotated CSV': (all) =>
    lines(
      all.flatMap(({ host, points }, table) => [
        '#group,false,false,true,true,false,false,true,true',
        '#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,dateTime:RFC3339,double,string,string',
        '#default,_result,,,,,,,',
        ',result,table,_start,_stop,_time,_value,_field,host',
        ...points.map(
          (p) => `,,${table},${iso(START)},${iso(START + 1e9)},${iso(p.time)},${p.value},load,${host}`,
        ),
        '',
      ]),
    ),
  "InfluxDB's line protocol": (all) =>
    lines(
      byTime(all).map((p) => `system,host=${p.host},dc=eu\\ west load=${p.value},cpus=4i ${p.time}000000`),
    ),
  "Graphite's plain text": (all) =>
    lines(byTime(all).map((p) => `servers.${p.host}.load ${p.value} ${p.time / 1000}`)),
  OpenMetrics: (all) =>
    lines(
      '# TYPE load gauge',
      flat(all).map((p) => `load{instance="${p.host}",job="node"} ${p.value} ${p.time / 1000}`),
      '# EOF',
    ),
  CloudWatch: (all) =>
    json(
      {
        MetricDataResults: all.map(({ host, points }, m) => ({
          Id: `m${m}`,
          Label: host,
          Timestamps: points.map((p) => iso(p.time)).reverse(),
          Values: points.map((p) => p.value).reverse(),
          StatusCode: 'Complete',
        })),
        Messages: [],
      },
      4,
    ),
  "CloudWatch's statistics": (all) =>
    lines(
      all.map(({ host, points }) =>
        json(
          {
            Label: host,
            Datapoints: points.map((p) => ({ Timestamp: iso(p.time), Average: p.value, Unit: 'Percent' })),
          },
          4,
        ),
      ),
    ),
  Datadog: (all) =>
    json({
      status: 'ok',
      res_type: 'time_series',
      from_date: START,
      to_date: START + 1e8,
      message: '',
      series: all.map(({ host, points }) => ({
        metric: 'system.load.1',
        scope: `host:${host}`,
        tag_set: [`host:${host}`],
        start: START,
        end: START + 1e8,
        interval: 300,
        length: points.length,
        unit: null,
        pointlist: points.map((p) => [p.time, p.value]),
      })),
    }),
  "Datadog's second API": (all) =>
    json({
      data: {
        type: 'timeseries_response',
        attributes: {
          series: all.map(({ host }) => ({ group_tags: [`host:${host}`], query_index: 0 })),
          times: all[0].points.map((p) => p.time),
          values: all.map(({ points }) => points.map((p) => p.value)),
        },
      },
    }),
  'Azure Monitor': (all) =>
    json({
      cost: 59,
      timespan: `${iso(START)}/${iso(START + 1e8)}`,
      value: [
        {
          name: { value: 'Load' },
          unit: 'Count',
          timeseries: all.map(({ host, points }) => ({
            metadatavalues: [{ name: { value: 'vm' }, value: host }],
            data: points.map((p) => ({ timeStamp: iso(p.time), average: p.value })),
          })),
        },
      ],
    }),
  'Google Cloud Monitoring': (all) =>
    json({
      timeSeries: all.map(({ host, points }) => ({
        metric: { type: 'agent/load', labels: { instance_name: host } },
        metricKind: 'GAUGE',
        points: points.map((p) => ({
          interval: { startTime: iso(p.time), endTime: iso(p.time) },
          value: { doubleValue: p.value },
        })),
      })),
    }),
  OTLP: (all) =>
    lines(
      all.flatMap(({ host, points }) =>
        points.flatMap((_, i) =>
          i % 5
            ? []
            : json({
                resourceMetrics: [
                  {
                    resource: { attributes: [attribute('host.name', host)] },
                    scopeMetrics: [
                      {
                        metrics: [
                          {
                            name: 'queue.depth',
                            gauge: {
                              dataPoints: points.slice(i, i + 5).map((p) => ({
                                startTimeUnixNano: `${START}000000`,
                                timeUnixNano: `${p.time}000000`,
                                asDouble: p.value,
                              })),
                            },
                          },
                        ],
                      },
                    ],
                  },
                ],
              }),
        ),
      ),
    ),
  "Grafana's data frames": (all) =>
    json({
      results: {
        A: {
          status: 200,
          frames: all.map(({ host, points }) => ({
            schema: { fields: [{ name: 'Time' }, { name: 'Value', labels: { host } }] },
            data: { values: [points.map((p) => p.time), points.map((p) => p.value)] },
          })),
        },
      },
    }),
  'search hits': (all) =>
    json({
      took: 4,
      hits: {
        total: { value: 600 },
        hits: flat(all).map((p, i) => ({
          _id: `a${i}`,
          _score: 1 + (i % 7),
          _source: { '@timestamp': iso(p.time), host: { name: p.host }, load: p.value },
        })),
      },
    }),
  'search aggregations': (all) =>
    json({
      took: 4,
      hits: { hits: [] },
      aggregations: {
        hosts: {
          sum_other_doc_count: 0,
          buckets: all.map(({ host, points }) => ({
            key: host,
            doc_count: 1200,
            over_time: {
              buckets: points.map((p) => ({
                key_as_string: iso(p.time),
                key: p.time,
                doc_count: 6,
                load: { value: p.value },
              })),
            },
          })),
        },
      },
    }),
  'a reply to SQL': (all) =>
    json({
      schema: ['ts', 'host', 'load'].map((name) => ({ name })),
      datarows: flat(all).map((p) => [plain(p.time), p.host, p.value]),
      total: 600,
      status: 200,
    }),
  'rows in a reply with a time of its own': (all) =>
    json({
      timestamp: iso(START + 1e9),
      count: 600,
      data: { items: flat(all).map((p) => ({ at: iso(p.time), host: p.host, load: p.value })) },
    }),
  'lists by name': (all) =>
    json(
      Object.fromEntries(
        all.map(({ host, points }) => [host, points.map((p) => ({ t: p.time, v: p.value }))]),
      ),
    ),
  'lists of cells': (all) =>
    json([['time', 'host', 'load'], ...flat(all).map((p) => [iso(p.time), p.host, p.value])]),
  pandas: (all) =>
    json(
      Object.fromEntries(
        (['time', 'host', 'value'] as const).map((key) => [key, { ...flat(all).map((p) => p[key]) }]),
      ),
    ),
  'names with padding': (all) =>
    lines(
      flat(all).map((p, i) =>
        json({
          time: p.time,
          [i % 2 ? 'host' : 'host ']: [p.host, ` ${p.host}`, `${p.host}\u00a0`][i % 3],
          load: p.value,
        }),
      ),
    ),
  Kibana: (all) =>
    lines(
      '"@timestamp per 5 minutes","host.name: Descending","Average load"',
      byTime(all).map(
        (p) =>
          `"Mar ${new Date(p.time).getUTCDate()}, 2026 @ ${iso(p.time).slice(11, 19)}.000","${p.host}",${p.value}`,
      ),
    ),
  'Grafana, with units': (all) =>
    lines(
      'Series;Time;Value',
      flat(all).map(
        (p) =>
          `"${p.host}";"${iso(p.time)}";${p.value > 400 ? `${(p.value / 1000).toFixed(5)} s` : `${p.value} ms`}`,
      ),
    ),
  Splunk: (all) =>
    lines(
      '"_time",host,"avg(load)","_span"',
      byTime(all).map((p) => `"${iso(p.time).replace('Z', '.000+0000')}","${p.host}",${p.value},300`),
    ),
  sadf: (all) =>
    lines(
      '# hostname;interval;timestamp;CPU;%nice;%iowait',
      `web-1;-1;${plain(START)} UTC;LINUX-RESTART`,
      flat(all).map((p) => `${p.host};300;${plain(p.time)} UTC;-1;0.00;${p.value}`),
    ),
  sar: (all) =>
    lines(
      all.flatMap(({ host, points }) => [
        `Linux 6.1.0 (${host}) \t03/02/2026 \t_x86_64_\t(4 CPU)`,
        '',
        '12:00:00 AM     CPU     %nice   %iowait',
        ...points.map((p) => `${sarClock(p.time)}     all      0.00    ${p.value}`),
        'Average:        all      0.00      1.00',
        '',
      ]),
    ),
  'columns set apart by spaces': (all) =>
    lines(
      'host    load   time',
      byTime(all).map((p) => `${p.host}  ${p.value}   ${plain(p.time)}`),
    ),
  'a report with a title and totals': (all) =>
    lines(
      'Load by host,,',
      ',,',
      'time,host,load',
      'Grand total,,"99,000"',
      all.flatMap(({ host, points }) => [
        ...points.map((p) => `${plain(p.time)},${host},${p.value}`),
        `,${host} Total,33000`,
      ]),
      ',,99000',
      '',
      'Source: our own probes,,',
    ),
  'times across the columns': (all) =>
    lines(
      'Load by host',
      ['Host', ...all[0].points.map((p) => plain(p.time)), 'Total'].join(),
      all.map(({ host, points }) => [host, ...points.map((p) => p.value), 33_000].join()),
      ['Total', ...all[0].points.map(() => 510), 99_000].join(),
    ),
  'the time in several columns': (all) =>
    lines(
      'year,month,day,hour,minute,host,load',
      flat(all).map((p) => [...iso(p.time).split(/\D/).slice(0, 5).map(Number), p.host, p.value].join()),
    ),
  gzip: (all) => gzipSync(longCsv(all)),
  zip: (all) => Buffer.from(zipSync({ 'load.csv': strToU8(longCsv(all)) })),
  'a workbook': (all) =>
    workbook({
      About: [['Made by our probes']],
      Load: [
        ['Load by host'],
        undefined,
        ['Time', 'Host', 'Load'],
        ...flat(all).map((p) => [new Date(p.time), p.host, p.value]),
        ['Total', '', 99_000],
      ],
    }),
};

/** Thirty queues side by side. With `faulty`, `queue_23` is four times as long at `FAULT.at`. */
export function wideTable({ count = 200, faulty = false, seed = 1 } = {}): string {
  const random = new Random(seed);
  const queues = Array.from({ length: 30 }, (_, q) => q + 1);
  const row = (time: number) => [
    iso(time),
    ...queues.map((q) =>
      Math.round((faulty && q === 23 && time === FAULT.at ? 4 : 1) * (100 + 5 * q + 4 * random.normal())),
    ),
  ];
  return lines(
    ['time', ...queues.map((q) => `queue_${q}`)].join(),
    Array.from({ length: count }, (_, i) => row(START + i * 300_000).join()),
  );
}
