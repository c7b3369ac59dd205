/** Estates whose documents are events. */
import { HOUR, intervalStart, MINUTE, SECOND } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { FAULTY_PLACE, WEB_MAPPING, webLogs } from '../../test/support/web_logs';
import {
  arrivals,
  deployments,
  isDuring,
  logNormal,
  pareto,
  rhythm,
  versionAt,
  zipf,
  type Document,
  type Estate,
} from './estate';

const iso = (time: number): string => new Date(time).toISOString();

/** Four even services. One zone's new version is slow and fails. */
export const web: Estate = {
  mapping: WEB_MAPPING,
  blamed: Object.values(FAULTY_PLACE),
  documents: ({ start, end, documents, seed, fault }) =>
    webLogs({ start, end, seed, perMinute: (documents * MINUTE) / (end - start), faults: fault && [fault] }),
};

/** Access logs of uneven services, with latencies and sizes of unbounded variance. One service gets slow. */
const shopOf = (services: number): Estate => ({
  mapping: { '@timestamp': 'date', client: 'ip', status: 'short' },
  blamed: ['service-1'],
  *documents({ seed, fault, documents, ...range }) {
    const random = new Random(seed);
    const [service, path] = [zipf(random, services, 0.8), zipf(random, 40, 1)];
    const deployed = deployments(random, services, range);
    for (const time of arrivals(random, range, documents, rhythm(0.7, 0.6), 0.1)) {
      const [s, luck] = [service(), random.next()];
      const usual =
        logNormal(random, 30 + 25 * (s % 5), 0.8) * (random.next() < 0.02 ? pareto(random, 2, 1.3) : 1);
      yield {
        ...{ '@timestamp': time, service: `service-${s}`, version: versionAt(deployed[s], time) },
        ...{
          host: `node-${random.below(6)}`,
          path: `/page/${path()}`,
          client: `10.1.${random.below(9)}.${random.below(250)}`,
        },
        status: luck < 0.01 ? 500 : luck < 0.05 ? 404 : 200,
        latency_ms: Math.round(Math.min(30 * SECOND, s === 1 && isDuring(time, fault) ? 8 * usual : usual)),
        bytes: Math.round(pareto(random, 900, 1.2)),
      };
    }
  },
});

export const shop = shopOf(5);
export const market = shopOf(30);

const [VERBS, THINGS, ENDINGS] = [
  'Loaded Stored Queued Checked Renewed Closed Fetched Merged Signed Indexed',
  'order basket session invoice token parcel report profile',
  'in time|from the cache|for the tenant|after a retry|on request',
].map((words) => words.split(words.includes('|') ? '|' : ' '));

/** Logs of 50 services in office hours, with rare messages, an hourly job and restarts. One loses its database. */
export const office: Estate = {
  mapping: {},
  blamed: ['app-3'],
  *documents({ seed, fault, documents, ...range }) {
    const random = new Random(seed);
    // The rarest of the 80 kinds come about once a day.
    const [service, kind] = [zipf(random, 50, 1), zipf(random, 80, 2.2)];
    const deployed = deployments(random, 50, range);
    const line = (time: number, s: number, level: string, message: string): Document => ({
      ...{ timestamp: iso(time), app: `app-${s}`, version: versionAt(deployed[s], time) },
      ...{ level, message, pid: 1000 + s },
    });
    for (const time of arrivals(random, range, documents, rhythm(1.1, 0.25), 0.15)) {
      const [s, k, luck] = [service(), kind(), random.next()];
      const text = `${VERBS[k % 10]} ${THINGS[(k * 3 + Math.floor(k / 10)) % 8]} ${random.below(1e5)} ${ENDINGS[k % 5]}`;
      if (s === 3 && isDuring(time, fault) && luck < 0.8)
        yield line(time, s, 'ERROR', `Database refused connection ${random.below(99)}`);
      else if (luck < 0.005) yield line(time, s, 'ERROR', `Upstream timed out after ${random.below(900)} ms`);
      else yield line(time, s, k % 7 === 6 ? 'WARN' : 'INFO', text);
    }
    for (let hour = intervalStart(range.start, HOUR) + HOUR; hour < range.end - MINUTE; hour += HOUR)
      for (let i = 0; i < 12; i++)
        yield line(hour + i * SECOND, 7, 'INFO', `Compacted shard ${i} of the ledger`);
    for (const [s, times] of deployed.entries())
      for (const time of times)
        for (const text of ['Shutting down on signal 15', 'Listening on port 8080'])
          yield line(time, s, 'INFO', text);
  },
};

/** OpenTelemetry spans of 20 services, which come and fail by the trace. One service starts to fail. */
export const traces: Estate = {
  mapping: {
    startTime: 'date_nanos',
    endTime: 'date_nanos',
    serviceName: 'keyword',
    name: 'keyword',
    traceId: 'keyword',
  },
  blamed: ['svc-2'],
  *documents({ seed, fault, documents, ...range }) {
    const random = new Random(seed);
    const service = zipf(random, 20, 0.7);
    const deployed = deployments(random, 20, range);
    for (const time of arrivals(random, range, documents / 5, rhythm(0.5, 0.8), 0.1)) {
      const [spans, fails, load] = [1 + random.below(9), random.next() < 0.008, logNormal(random, 1, 0.5)];
      for (let i = 0; i < spans; i++) {
        const s = service();
        const ms = load * logNormal(random, random.next() < 0.7 ? 2 : 60, 0.7);
        const broken = s === 2 && isDuring(time, fault) && random.next() < 0.7;
        yield {
          ...{
            startTime: iso(time),
            endTime: iso(time + ms),
            traceId: time.toString(36),
            serviceName: `svc-${s}`,
          },
          ...{ name: `call-${random.below(6)}`, durationInNanos: Math.round(ms * 1e6) },
          'resource.attributes.service@version': versionAt(deployed[s], time),
          'status.code': broken || (fails && i < 3) ? 2 : 0,
        };
      }
    }
  },
};
