/** Seeded ECS web logs with a daily rhythm, in which a fault can be planted. */
import { DAY, MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';

/** Flat, with dotted names. `@timestamp` is epoch milliseconds and `event.duration` nanoseconds. */
export type WebLog = Record<string, any>;

/** For `createIndex`. */
export const WEB_MAPPING = {
  '@timestamp': 'date',
  'cloud.availability_zone': 'keyword',
  'service.version': 'keyword',
  'service.name': 'keyword',
  'host.name': 'keyword',
  'url.path': 'keyword',
  'http.request.method': 'keyword',
  'http.response.status_code': 'short',
  'http.response.body.bytes': 'long',
  'event.duration': 'long',
  'event.outcome': 'keyword',
  'log.level': 'keyword',
  'client.ip': 'ip',
  'user.name': 'keyword',
  'trace.id': 'keyword',
  message: { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } },
};

/** A sixteenth of the requests, on one host of each of the four services. */
export const FAULTY_PLACE = { 'cloud.availability_zone': 'eu-west-1b', 'service.version': '2.4.1' };

export interface WebFault {
  start: number;
  end: number;
  /** The requests that it touches; `{}` is all. Default: `FAULTY_PLACE`. */
  where?: Record<string, string>;
  /** What becomes of each: none, one or several requests. Default: `slowAndFailing`. */
  effect?(request: WebLog, random: Random): WebLog[];
}

export interface WebOptions {
  start: number;
  end: number;
  /** The mean over a day; 14:00 UTC has 1.5 times as many, and 02:00 half. At 9, ten days hold 130,000 requests. */
  perMinute?: number;
  faults?: WebFault[];
  seed?: number;
}

const ZONES = ['1a', '1b', '1c', '1d'];
const SERVICES = { auth: 40, catalog: 60, checkout: 90, search: 70 };
const ACTIONS = ['list', 'item', 'status'];

/** The request with this status, and the outcome, level and message that go with it. */
export function answered(request: WebLog, status: number): WebLog {
  const text =
    status === 503 ? 'upstream connect error' : status >= 400 ? 'request failed' : 'request served';
  return {
    ...request,
    'http.response.status_code': status,
    'event.outcome': status >= 400 ? 'failure' : 'success',
    'log.level': status >= 500 ? 'error' : 'info',
    message: text,
  };
}

/** Six times slower, and 60% answered with 503. */
export function slowAndFailing(request: WebLog, random: Random): WebLog[] {
  const slow = { ...request, 'event.duration': 6 * request['event.duration'] };
  return [random.next() < 0.6 ? answered(slow, 503) : slow];
}

function requestAt(time: number, random: Random): WebLog {
  const [service, typicalMs] = Object.entries(SERVICES)[random.below(4)];
  const [zone, host] = [ZONES[random.below(4)], 1 + random.below(4)];
  const luck = random.next();
  const request = {
    '@timestamp': time,
    'cloud.availability_zone': `eu-west-${zone}`,
    'service.version': host === 1 ? '2.4.1' : '2.4.0',
    'service.name': service,
    'host.name': `${service}-${zone}-${host}`,
    'url.path': `/${service}/${ACTIONS[random.below(3)]}`,
    'http.request.method': random.next() < 0.8 ? 'GET' : 'POST',
    'http.response.body.bytes': Math.round(4000 * Math.exp(0.8 * random.normal())),
    'event.duration': Math.round(typicalMs * 1e6 * Math.exp(0.4 * random.normal())),
    'client.ip': `10.0.${random.below(4)}.${1 + random.below(200)}`,
    'user.name': `user${Math.floor(400 * random.next() ** 2)}`,
  };
  return answered(request, luck < 0.004 ? 500 : luck < 0.03 ? 404 : 200);
}

/** In time order. With the same seed, the requests that no fault touches are the same but for their `trace.id`. */
export function* webLogs({
  start,
  end,
  perMinute = 9,
  faults = [],
  seed = 1,
}: WebOptions): Generator<WebLog> {
  const [random, chance, ids] = [0, 1, 2].map((stream) => new Random(seed * 7919 + stream * 104729));
  const gapAt = (time: number): number =>
    MINUTE / perMinute / (1 + 0.5 * Math.cos(2 * Math.PI * (time / DAY - 14 / 24)));
  for (let time = start; (time -= gapAt(time) * Math.log(random.next())) < end;) {
    let requests = [requestAt(Math.floor(time), random)];
    for (const { where = FAULTY_PLACE, effect = slowAndFailing, ...span } of faults) {
      if (time < span.start || time >= span.end) continue;
      requests = requests.flatMap((request) =>
        Object.entries(where).every(([field, value]) => String(request[field]) === value)
          ? effect(request, chance)
          : [request],
      );
    }
    for (const request of requests) {
      yield {
        ...request,
        'trace.id': ids
          .below(2 ** 32)
          .toString(16)
          .padStart(8, '0'),
      };
    }
  }
}
