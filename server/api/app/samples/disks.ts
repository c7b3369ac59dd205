import { DAY, HOUR } from '../../../../common/duration';
import type { Sample } from './sample';

/** A disk's use when the sample is added, what it gains in a day, and what each day's logs add until the night. */
const HOSTS = [
  { host: 'db-3', used: 73, growth: 3.4, logs: 6 },
  { host: 'db-1', used: 52, growth: 0.5, logs: 4 },
  { host: 'search-1', used: 78, growth: 2, logs: 0 },
  { host: 'web-1', used: 41, growth: 0, logs: 32 },
  { host: 'web-2', used: 35, growth: 0.1, logs: 22 },
];
const CLEANED_AT = 2 * HOUR;

export const DISKS: Sample = {
  id: 'disks',
  title: 'A disk filling up',
  kind: 'Forecast',
  story:
    'The disk of db-3 gains more each day than the nightly cleaning frees. That of web-1 climbs much faster by day, and is in no danger.',
  fields: { host: 'keyword', used_percent: 'float' },
  detector: {
    description: 'When each disk will be 90% full',
    interval_ms: HOUR,
    analyses: [
      {
        partition: ['host'],
        features: [{ id: 'disk', name: 'disk', function: 'max', field: 'used_percent', unit: 'percent' }],
      },
    ],
    forecast: { horizon: 7 * 24, limit: { value: 90 }, alert_within_ms: 4 * DAY },
  },
  incidents: [],
  documents: ({ time, days, around }) =>
    HOSTS.map(({ host, used, growth, logs }) => {
      const uneven = 1 + 0.08 * Math.sin(Math.floor((time - CLEANED_AT) / DAY) ** 2);
      const level = used + growth * days + logs * uneven * (((time - CLEANED_AT) / DAY) % 1);
      return { host, used_percent: Math.min(100, around(level, 0.005, 1)) };
    }),
  together: true,
  outline: ([first]) => Number(first.used_percent) - 60,
};
