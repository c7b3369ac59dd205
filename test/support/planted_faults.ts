/** Faults in the web logs, each with its right explanation. */
import type { Where } from '../../common/causes';
import { DAY, HOUR, MINUTE } from '../../common/duration';
import type { Random } from '../../server/engine/random';
import { answered, FAULTY_PLACE, slowAndFailing, webLogs, type WebFault, type WebLog } from './web_logs';

const [ZONE, VERSION] = Object.keys(FAULTY_PLACE);
const [DURATION, BYTES, STATUS] = ['event.duration', 'http.response.body.bytes', 'http.response.status_code'];
const [HOST, SERVICE, CLIENT] = ['host.name', 'service.name', 'client.ip'];

export interface PlantedFault {
  name: string;
  feature: { function: string; [part: string]: unknown };
  direction: 'up' | 'down';
  faults: Array<Omit<WebFault, 'start' | 'end'>>;
  causes: Where[];
}

type Effect = NonNullable<WebFault['effect']>;

const times =
  (field: string, factor: number): Effect =>
  (request) => [{ ...request, [field]: Math.round(factor * request[field]) }];
const copies =
  (count: number): Effect =>
  (request) =>
    Array(count).fill(request);
const sometimes =
  (share: number, effect: Effect): Effect =>
  (request, random) =>
    random.next() < share ? effect(request, random) : [request];
const joinedBy =
  (change: (random: Random) => WebLog): Effect =>
  (request, random) => [request, { ...request, ...change(random) }];
const failing: Effect = (request) => [answered(request, 503)];

const MEAN = { function: 'mean', field: DURATION };
const COUNT = { function: 'count' };
const ERRORS = [{ field: STATUS, gte: 500, lte: 599 }];
const HOSTS = ['auth-1a-2', 'catalog-1b-3', 'checkout-1c-4', 'search-1d-1', 'auth-1c-3'].map((host) => ({
  [HOST]: host,
}));
const TRIPLE = { [ZONE]: 'eu-west-1c', [SERVICE]: 'search', 'http.request.method': 'GET' };
const PAIR = { [ZONE]: 'eu-west-1d', [SERVICE]: 'catalog' };

type Row = [string, PlantedFault['feature'], PlantedFault['direction'], PlantedFault['faults'], Where[]];

const ROWS: Row[] = [
  ['a slow place', MEAN, 'up', [{}], [FAULTY_PLACE]],
  ['its errors', { ...COUNT, where: ERRORS }, 'up', [{}], [FAULTY_PLACE]],
  ['its error rate', { function: 'share', where: ERRORS }, 'up', [{}], [FAULTY_PLACE]],
  ['its maximum', { function: 'max', field: DURATION }, 'up', [{}], [FAULTY_PLACE]],
  ['its variance', { function: 'varp', field: DURATION }, 'up', [{}], [FAULTY_PLACE]],
  [
    'its time for a byte',
    { function: 'ratio', field: DURATION, denominator: BYTES },
    'up',
    [{}],
    [FAULTY_PLACE],
  ],
  [
    'a median',
    { function: 'median', field: DURATION },
    'up',
    [{ where: { [ZONE]: 'eu-west-1a' } }],
    [{ [ZONE]: 'eu-west-1a' }],
  ],
  [
    'a minimum',
    { function: 'min', field: DURATION },
    'down',
    [{ effect: times(DURATION, 0.02) }],
    [FAULTY_PLACE],
  ],
  [
    'a fast place',
    MEAN,
    'down',
    [{ where: { [ZONE]: 'eu-west-1a' }, effect: times(DURATION, 0.2) }],
    [{ [ZONE]: 'eu-west-1a' }],
  ],
  [
    'a storm of retries',
    COUNT,
    'up',
    [{ effect: (request, random) => [request, ...Array(5).fill(failing(request, random)[0])] }],
    [FAULTY_PLACE],
  ],
  [
    'a silent zone',
    COUNT,
    'down',
    [{ where: { [ZONE]: 'eu-west-1c' }, effect: copies(0) }],
    [{ [ZONE]: 'eu-west-1c' }],
  ],
  [
    'a new client',
    COUNT,
    'up',
    [
      {
        where: {},
        effect: sometimes(
          0.4,
          joinedBy(() => ({ [CLIENT]: '192.0.2.7' })),
        ),
      },
    ],
    [{ [CLIENT]: '192.0.2.7' }],
  ],
  [
    'large replies',
    { function: 'sum', field: BYTES },
    'up',
    [{ where: TRIPLE, effect: times(BYTES, 20) }],
    [TRIPLE],
  ],
  [
    'empty replies',
    { function: 'sum', field: BYTES },
    'down',
    [{ where: { [SERVICE]: 'auth' }, effect: times(BYTES, 0) }],
    [{ [SERVICE]: 'auth' }],
  ],
  ['one host', MEAN, 'up', [{ where: HOSTS[1], effect: times(DURATION, 15) }], [HOSTS[1]]],
  [
    'five hosts',
    { function: 'share', where: ERRORS },
    'up',
    HOSTS.map((where) => ({ where, effect: failing })),
    HOSTS,
  ],
  [
    'two faults',
    { function: 'share', where: ERRORS },
    'up',
    [{ effect: failing }, { where: PAIR, effect: failing }],
    [FAULTY_PLACE, PAIR],
  ],
  [
    'a slow release',
    MEAN,
    'up',
    [
      {
        where: {},
        effect: sometimes(0.1, (request, random) =>
          slowAndFailing({ ...request, [VERSION]: '2.5.0' }, random),
        ),
      },
    ],
    [{ [VERSION]: '2.5.0' }],
  ],
  [
    'guessed users',
    { function: 'distinct_count', field: 'user.name' },
    'up',
    [
      {
        where: {},
        effect: sometimes(
          0.2,
          joinedBy((random) => ({ [CLIENT]: '192.0.2.9', 'user.name': `guess${random.below(1e6)}` })),
        ),
      },
    ],
    [{ [CLIENT]: '192.0.2.9' }],
  ],
  ['all slower', MEAN, 'up', [{ where: {} }], []],
  [
    'all delayed',
    MEAN,
    'up',
    [{ where: {}, effect: (request) => [{ ...request, [DURATION]: request[DURATION] + 1e8 }] }],
    [],
  ],
  [
    'time-outs anywhere',
    MEAN,
    'up',
    [{ where: {}, effect: sometimes(0.01, (request) => [answered({ ...request, [DURATION]: 3e10 }, 504)]) }],
    [],
  ],
  [
    'errors anywhere',
    { ...COUNT, where: ERRORS },
    'up',
    [{ where: {}, effect: sometimes(0.03, failing) }],
    [],
  ],
  ['more of all', COUNT, 'up', [{ where: {}, effect: copies(3) }], []],
  ['less of all', COUNT, 'down', [{ where: {}, effect: sometimes(0.7, copies(0)) }], []],
  [
    'more users anywhere',
    { function: 'distinct_count', field: 'user.name' },
    'up',
    [{ where: {}, effect: joinedBy((random) => ({ 'user.name': `user${random.below(2000)}` })) }],
    [],
  ],
  ['a healthy mean', MEAN, 'up', [], []],
  ['a healthy count', COUNT, 'up', [], []],
  ['a healthy maximum', { function: 'max', field: DURATION }, 'up', [], []],
];

export const PLANTED: PlantedFault[] = ROWS.map(([name, feature, direction, faults, causes]) => ({
  name,
  feature,
  direction,
  faults,
  causes,
}));

/** 45 minutes in which about 108 requests come from `FAULTY_PLACE`. */
export const INCIDENT = { start: Date.UTC(2025, 2, 10, 10), end: Date.UTC(2025, 2, 10, 10, 45) };
export const PER_MINUTE = 30;

/** The hours before the incident, and its time on the two days before. */
export function* normalLogs(seed: number, hours = 6): Generator<WebLog> {
  const { start, end } = INCIDENT;
  for (const days of [2, 1])
    yield* webLogs({
      start: start - days * DAY,
      end: end - days * DAY,
      perMinute: PER_MINUTE,
      seed: 10 * seed + days,
    });
  yield* webLogs({ start: start - hours * HOUR, end: start, perMinute: PER_MINUTE, seed: 10 * seed + 3 });
}

export function incidentLogs({ faults }: Pick<PlantedFault, 'faults'>, seed: number): Generator<WebLog> {
  const planted = faults.map((fault) => ({ ...fault, ...INCIDENT }));
  return webLogs({ ...INCIDENT, perMinute: PER_MINUTE, seed: 10 * seed, faults: planted });
}

export const INTERVAL_MS = 5 * MINUTE;
