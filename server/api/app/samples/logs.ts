import { CATEGORY_FIELD } from '../../../../common/analysis';
import { MINUTE } from '../../../../common/duration';
import { repeat, type Sample } from './sample';

export const LOGS: Sample = {
  id: 'logs',
  title: 'Application logs',
  kind: 'Log messages',
  story:
    'Raw lines are sorted into kinds, with no patterns to write. Failed sign-ins surge, and a database error appears that nobody has seen before.',
  fields: { service: 'keyword', level: 'keyword', message: 'text' },
  detector: {
    description: 'How often each kind of message is logged',
    interval_ms: 30 * MINUTE,
    analyses: [
      {
        features: [{ id: 'messages', name: 'messages', function: 'count', direction: 'up' }],
        by: CATEGORY_FIELD,
      },
    ],
    categorization: { field: 'message' },
    influencers: ['service'],
  },
  incidents: [
    { what: 'retries', at: -90, hours: 1 },
    { what: 'guessing', at: -41, hours: 1 },
    { what: 'deadlock', at: -6, hours: 1.5 },
    { what: 'guessing', at: 16, hours: 1 },
    { what: 'retries', at: 85, hours: 1 },
  ],
  documents: ({ load, incident, random, around }) => {
    const id = (): number => 10_000 + random.below(90_000);
    const kinds: Array<[count: number, service: string, level: string, message: () => string]> = [
      [9 * load, 'checkout', 'INFO', () => `Order ${id()} confirmed in ${40 + random.below(400)} ms`],
      [5 * load, 'accounts', 'INFO', () => `Session ${id()} opened from 198.51.100.${random.below(250)}`],
      [3, 'cache', 'INFO', () => `Evicted ${random.below(500)} expired keys from shard ${random.below(8)}`],
      [
        incident === 'guessing' ? 42 : 2,
        'accounts',
        'WARN',
        () => `Wrong password for account ${id()}, attempt ${1 + random.below(5)}`,
      ],
      [
        incident === 'retries' ? 30 : 2,
        'mailer',
        'WARN',
        () => `Delivery of mail ${id()} deferred, retrying after ${5 + random.below(55)} s`,
      ],
      [
        incident === 'deadlock' ? 34 : 0,
        'checkout',
        'ERROR',
        () => `Deadlock detected: transaction ${id()} was rolled back`,
      ],
    ];
    return kinds.flatMap(([count, service, level, message]) =>
      repeat(around(count, 0.15), () => ({ service, level, message: message() })),
    );
  },
  outline: (documents) => documents.length,
};
