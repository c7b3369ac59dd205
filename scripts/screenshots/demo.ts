/** An invented shop with a few bad days, and detectors on it. */
import type { DetectorInput } from '../../common/detector';
import { DAY, HOUR, intervalStart, MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';

/** An index, and the detectors on it. */
export interface Source {
  index: string;
  time_field: string;
  properties: Record<string, string | object>;
  documents(now: number): Iterable<object>;
  detectors: Array<Omit<DetectorInput, 'source'>>;
}

interface Demo {
  properties: Record<string, string>;
  /** The documents of one interval. `during(a, b)` is true from `a` hours before now, for `b` hours. */
  documents(load: number, during: (ago: number, hours: number) => boolean, random: Random): object[];
  detector: Omit<DetectorInput, 'source'> & { interval_ms: number };
}

const DEMO_DAYS = 12;

const HOSTS = ['web', 'api', 'db', 'cache'].flatMap((role) => [1, 2, 3].map((n) => `${role}-0${n}`));
const times = <T>(count: number, make: (i: number) => T): T[] =>
  Array.from({ length: Math.max(0, Math.round(count)) }, (_, i) => make(i));
const around = (random: Random, mean: number, share: number): number =>
  Number((mean * (1 + share * random.normal())).toFixed(1));

/** Host, hours ago, hours long, and the added load. */
const HOST_INCIDENTS: Array<[string, number, number, number]> = [
  ['db-02', 9.5, 1, 48],
  ['api-01', 9.25, 0.5, 13],
  ['api-03', 9.25, 0.75, 9],
  ['web-01', 9, 0.25, 9],
  ['cache-01', 31, 0.5, 30],
  ['db-02', 55, 0.5, 9],
  ['web-03', 77, 2, 26],
  ['api-02', 101, 0.25, 10],
  ['db-01', 126, 0.75, 38],
  ['web-02', 148, 0.25, 9],
  ['cache-03', 3, 0.25, 8],
];

const DEMOS: Record<string, Demo> = {
  'shop-checkout': {
    properties: { orders: 'long', errors: 'long', latency_ms: 'double' },
    documents: (load, during, random) => [
      {
        orders: Math.round(
          around(random, 420 * load * (during(9.3, 0.8) ? 0.4 : during(52, 0.3) ? 1.45 : 1), 0.04),
        ),
        errors: Math.round(around(random, during(9.4, 0.7) ? 31 : 9, 0.18)),
        latency_ms: around(
          random,
          (150 + 40 * load) * (during(9.5, 1) ? 1.5 : during(29, 0.4) ? 1.4 : during(2, 0.2) ? 1.22 : 1),
          0.03,
        ),
      },
    ],
    detector: {
      name: 'checkout-health',
      description: 'Orders, errors and latency of the checkout',
      interval_ms: 5 * MINUTE,
      analyses: [
        {
          features: [
            { id: 'orders', name: 'orders', function: 'sum', field: 'orders' },
            { id: 'errors', name: 'errors', function: 'sum', field: 'errors' },
            { id: 'latency', name: 'latency_ms', function: 'mean', field: 'latency_ms' },
          ],
        },
      ],
    },
  },
  'shop-hosts': {
    properties: { host: 'keyword', cpu: 'double' },
    documents: (load, during, random) =>
      HOSTS.map((host, i) => {
        const added =
          HOST_INCIDENTS.find(([name, ago, hours]) => name === host && during(ago, hours))?.[3] ?? 0;
        return { host, cpu: around(random, 14 + i + 18 * load, 0.05) + added };
      }),
    detector: {
      name: 'host-cpu',
      interval_ms: 15 * MINUTE,
      analyses: [
        { features: [{ id: 'cpu', name: 'cpu', function: 'mean', field: 'cpu' }], partition: ['host'] },
      ],
      influencers: ['host'],
    },
  },
  'shop-firewall': {
    properties: { client: 'ip', port: 'keyword' },
    documents: (_, during, random) => [
      ...times(40, () => ({
        client: `198.51.100.${random.below(25)}`,
        port: random.below(4) ? '443' : '80',
      })),
      ...times(during(20, 1) ? 90 : 0, (i) => ({ client: '203.0.113.77', port: i % 3 ? '443' : '80' })),
      ...times(during(84, 0.5) ? 24 : 0, () => ({ client: '203.0.113.9', port: '443' })),
    ],
    detector: {
      name: 'noisy-clients',
      interval_ms: 30 * MINUTE,
      analyses: [
        {
          features: [{ id: 'n', name: 'connections', function: 'count', direction: 'up' }],
          over: 'client',
          by: 'port',
        },
      ],
      influencers: ['client'],
    },
  },
  'shop-logs': {
    properties: { host: 'keyword', message: 'text' },
    documents: (load, during, random) => [
      ...times(around(random, 14 * load, 0.1), () => ({
        host: HOSTS[random.below(3)],
        message: `Order ${random.below(1e6)} confirmed in ${random.below(900)} ms`,
      })),
      ...times(around(random, 5, 0.2), () => ({
        host: HOSTS[9 + random.below(3)],
        message: `Evicted ${random.below(500)} keys from session store`,
      })),
      ...times(during(9.5, 1) ? 38 : random.below(3), () => ({
        host: 'db-02',
        message: `Lock wait timeout after ${random.below(60)} s on table orders`,
      })),
    ],
    detector: {
      name: 'log-surges',
      interval_ms: 30 * MINUTE,
      analyses: [{ features: [{ id: 'n', name: 'messages', function: 'count' }], by: 'mlcategory' }],
      categorization: { field: 'message' },
      influencers: ['host'],
    },
  },
};

function* documentsOf({ documents, detector: { interval_ms } }: Demo, now: number): Generator<object> {
  const random = new Random(7);
  for (
    let time = intervalStart(now - DEMO_DAYS * DAY, interval_ms);
    time < now + 3 * HOUR;
    time += interval_ms
  ) {
    const load = 1 - 0.55 * Math.cos((2 * Math.PI * (time - 3 * HOUR)) / DAY);
    const during = (ago: number, hours: number): boolean =>
      time >= now - ago * HOUR && time < now - (ago - hours) * HOUR;
    for (const document of documents(load, during, random))
      yield { timestamp: new Date(time + random.below(interval_ms)).toISOString(), ...document };
  }
}

export const SOURCES: Source[] = Object.entries(DEMOS).map(([index, demo]) => ({
  index,
  time_field: 'timestamp',
  properties: { timestamp: 'date', ...demo.properties },
  documents: (now) => documentsOf(demo, now),
  detectors: [demo.detector],
}));
