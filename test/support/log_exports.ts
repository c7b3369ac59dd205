/** The same events, as each server, logger and store writes them. */
import { Random } from '../../server/engine/random';
import { START } from './files';

export interface LogEvent {
  time: number;
  failed: boolean;
  level: string;
  message: string;
  client: string;
  path: string;
  status: number;
  bytes: number;
  ms: number;
}

export const OUTAGE = { start: START + 170 * 60_000, end: START + 180 * 60_000 };

/** Events at random times. With `faulty`, half of those in `OUTAGE` fail, and there are no more of them than usual. */
export function logEvents({ minutes = 200, perMinute = 6, faulty = false, seed = 1 } = {}): LogEvent[] {
  const random = new Random(seed);
  const events: LogEvent[] = [];
  for (
    let at = START;
    (at += 1 - (60_000 / perMinute) * Math.log(1 - random.next())) < START + minutes * 60_000;
  ) {
    const failed = random.next() < 0.5 && faulty && at >= OUTAGE.start && at < OUTAGE.end;
    const kind = random.next();
    const usual =
      kind < 0.6
        ? `Served order ${random.below(9999)}`
        : kind < 0.95
          ? 'Cache refreshed'
          : `Slow reply from shard ${random.below(9)}`;
    events.push({
      time: Math.floor(at),
      failed,
      level: failed ? 'ERROR' : kind < 0.95 ? 'INFO' : 'WARN',
      message: failed ? 'Database refused connection' : usual,
      client: `192.0.2.${1 + random.below(200)}`,
      path: `/${['cart', 'search', 'items'][random.below(3)]}/${random.below(500)}`,
      status: failed ? 502 : kind < 0.95 ? 200 : 404,
      bytes: Math.round(900 * Math.exp(0.5 * random.normal())),
      ms: Math.round(80 * Math.exp(0.5 * random.normal())),
    });
  }
  return events;
}

type Write = (events: LogEvent[]) => string;

const iso = ({ time }: LogEvent) => new Date(time).toISOString();
const plain = (event: LogEvent) => iso(event).slice(0, 19).replace('T', ' ');
const clf = (event: LogEvent) => `${iso(event).slice(8, 10)}/Mar/2026:${iso(event).slice(11, 19)}`;
const syslog = (event: LogEvent) =>
  `Mar ${`${new Date(event.time).getUTCDate()}`.padStart(2)} ${iso(event).slice(11, 19)}`;
const json = (value: unknown) => JSON.stringify(value);
const each =
  (line: (event: LogEvent, index: number) => string | string[], ...head: string[]): Write =>
  (events) =>
    `${[...head, ...events.flatMap(line)].join('\n')}\n`;
const said = (e: LogEvent) => `${e.level} ${e.message}`;
const logfmt = (e: LogEvent) => `level=${e.level.toLowerCase()} msg="${e.message}" duration=${e.ms}ms`;
const combined = (e: LogEvent) =>
  `${e.client} - - [${clf(e)} +0000] "GET ${e.path}?a=1,2 HTTP/1.1" ${e.status} ${e.bytes} "-" "Mozilla/5.0 (X11; Linux, like Gecko)"`;

const TRACES = {
  Java: [
    'java.sql.SQLException: pool is closed',
    '\tat shop.Pool.take(Pool.java:41)',
    'Caused by: java.io.IOException: broken pipe',
    '\t... 12 more',
  ],
  Python: [
    'Traceback (most recent call last):',
    '  File "pool.py", line 41, in take',
    '    raise Refused()',
    'ConnectionRefusedError: [Errno 111]',
  ],
  Go: [
    'panic: runtime error: invalid memory address',
    '',
    'goroutine 7 [running]:',
    'main.(*Pool).take(0x0)',
    '\t/src/pool.go:41 +0x1d',
  ],
};
const traced = (e: LogEvent, trace: string[]) => [said(e), ...(e.failed ? trace : [])];

/** Each has the events' levels and messages. */
export const APPLICATION_LOGS: Record<string, Write> = {
  ...Object.fromEntries(
    Object.entries(TRACES).map(([language, trace]) => [
      `${language} traces`,
      each((e) => `${plain(e)} ${traced(e, trace).join('\n')}`),
    ]),
  ),
  syslog: each((e) => `${iso(e)} gate shop[42]: ${said(e)}`),
  logfmt: each((e) => `ts=${iso(e)} caller=main.go:7 ${logfmt(e)}`),
  'logfmt with the time last': each((e) => `${logfmt(e)} note="${'long '.repeat(20)}" time=${iso(e)}`),
  'a container runtime': each((e) => traced(e, TRACES.Java).map((line) => `${iso(e)} stdout F ${line}`)),
  Docker: each((e) =>
    traced(e, TRACES.Python).map((line) => json({ log: `${line}\n`, stream: 'stdout', time: iso(e) })),
  ),
  'JSON within Docker': each((e) =>
    json({ log: `${json({ level: e.level, msg: e.message })}\n`, stream: 'stdout', time: iso(e) }),
  ),
  journald: each((e, i) =>
    json({
      __CURSOR: `s=1;i=${i}`,
      __REALTIME_TIMESTAMP: `${e.time}123`,
      __MONOTONIC_TIMESTAMP: `${e.time - START}123`,
      PRIORITY: { INFO: '6', WARN: '4' }[e.level] ?? '3',
      _PID: `${400 + (i % 9)}`,
      SYSLOG_FACILITY: '3',
      MESSAGE: e.message,
    }),
  ),
  pino: each((e) =>
    json({
      level: { INFO: 30, WARN: 40 }[e.level] ?? 50,
      time: e.time,
      pid: 7,
      hostname: 'a',
      responseTime: e.ms,
      msg: e.message,
    }),
  ),
  ECS: each((e, i) =>
    json({
      '@timestamp': iso(e),
      log: { level: e.level, offset: 120 * i },
      event: { duration: e.ms * 1e6 },
      message: e.message,
    }),
  ),
  Loki: (events) =>
    json({
      status: 'success',
      data: {
        resultType: 'streams',
        result: ['a', 'b'].map((pod, p) => ({
          stream: { app: 'shop', pod },
          values: events
            .filter((_, i) => i % 2 === p)
            .reverse()
            .map((e) => [`${e.time}000000`, logfmt(e)]),
        })),
        stats: { summary: { execTime: 0.1 } },
      },
    }),
  OTLP: (events) =>
    json({
      resourceLogs: [
        {
          resource: { attributes: [{ key: 'service.name', value: { stringValue: 'shop' } }] },
          scopeLogs: [
            {
              logRecords: events.map((e) => ({
                timeUnixNano: `${e.time}000000`,
                severityNumber: { INFO: 9, WARN: 13 }[e.level] ?? 17,
                body: { stringValue: e.message },
              })),
            },
          ],
        },
      ],
    }),
  'CloudWatch Logs': (events) =>
    json({
      events: events.map((e) => ({ timestamp: e.time, message: said(e), ingestionTime: e.time + 900 })),
      nextForwardToken: 'f/1',
    }),
  'CloudWatch Logs Insights': (events) =>
    json({
      results: events.map((e) => [
        { field: '@timestamp', value: plain(e) },
        { field: '@message', value: said(e) },
      ]),
      status: 'Complete',
    }),
  Splunk: each(
    (e) => `"${iso(e).replace('Z', '+0000')}","${said(e)}",gate,1,${new Date(e.time).getUTCMinutes()}`,
    '"_time","_raw",host,linecount,"date_minute"',
  ),
};

/** Each has the events' statuses and sizes. */
export const ACCESS_LOGS: Record<string, Write> = {
  'the common format': each(
    (e) => `${e.client} - ann [${clf(e)} +0000] "GET ${e.path} HTTP/1.0" ${e.status} ${e.bytes}`,
  ),
  'nginx with times': each((e) => `${combined(e)} ${(e.ms / 1000).toFixed(3)}`),
  'Apache with virtual hosts': each((e) => `shop.example:443 ${combined(e)} ${e.ms * 1000}`),
  'nginx within Docker': each((e) => json({ log: `${combined(e)}\n`, stream: 'stdout', time: iso(e) })),
  'nginx as JSON': each((e) =>
    json({
      time_iso8601: iso(e),
      remote_addr: e.client,
      request_uri: e.path,
      status: `${e.status}`,
      body_bytes_sent: `${e.bytes}`,
      request_time: `${e.ms / 1000}`,
    }),
  ),
  HAProxy: each(
    (e) =>
      `${syslog(e)} gate haproxy[7]: ${e.client}:33317 [${clf(e)}.655] http-in shop/srv1 10/0/30/${e.ms}/${e.ms + 40} ${e.status} ${e.bytes} - - ---- 1/1/1/1/0 0/0 "GET ${e.path} HTTP/1.1"`,
  ),
  "Amazon's load balancer": each(
    (e) =>
      `https ${iso(e)} app/shop/50dc6c495c0c9188 ${e.client}:2817 10.0.0.1:80 0.000 ${e.ms / 1000} 0.000 ${e.status} ${e.status} 34 ${e.bytes} "GET https://shop.example:443${e.path} HTTP/1.1" "curl/8.5.0" - -`,
  ),
  Envoy: each(
    (e) =>
      `[${iso(e)}] "GET ${e.path} HTTP/2" ${e.status} - 0 ${e.bytes} ${e.ms} ${e.ms} "${e.client}" "curl" "id" "shop" "10.0.0.1:80"`,
  ),
  Squid: each(
    (e) =>
      `${(e.time / 1000).toFixed(3)}    ${e.ms} ${e.client} TCP_MISS/${e.status} ${e.bytes} GET http://shop.example${e.path} - DIRECT/10.0.0.1 text/html`,
  ),
  IIS: each(
    (e) =>
      `${plain(e)} GET ${e.path} - 443 ${e.client} Mozilla/5.0+(X11,+Linux) ${e.status} 0 ${e.bytes} ${e.ms}`,
    '#Software: Microsoft Internet Information Services 10.0',
    '#Date: 2026-03-02 00:00:00',
    '#Fields: date time cs-method cs-uri-stem cs-uri-query s-port c-ip cs(User-Agent) sc-status sc-substatus sc-bytes time-taken',
  ),
  CloudFront: each(
    (e) =>
      [...plain(e).split(' '), 'FRA2', e.bytes, e.client, 'GET', e.path, e.status, e.ms / 1000].join('\t'),
    '#Version: 1.0',
    '#Fields: date time x-edge-location sc-bytes c-ip cs-method cs-uri-stem sc-status time-taken',
  ),
  Zeek: (events) =>
    `${each((e, i) => [e.time / 1000, `C${i}x`, e.client, 443, 'GET', e.path, e.bytes, e.status, '(empty)'].join('\t'), '#separator \\x09', '#empty_field\t(empty)', '#unset_field\t-', '#open\t2026-03-02-00-00-00', '#fields\tts\tuid\tid.orig_h\tid.resp_p\tmethod\turi\tresponse_body_len\tstatus_code\ttags', '#types\ttime\tstring\taddr\tport\tstring\tstring\tcount\tcount\tset[enum]')(events)}#close\t2026-03-02-04-00-00\n`,
};
