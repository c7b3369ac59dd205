/** The shop's web logs: a bad release in one zone yesterday, a slow hour everywhere, and a path that is failing now. */
import type { DetectorInput } from '../../common/detector';
import { DAY, HOUR, intervalStart, MINUTE } from '../../common/duration';
import { answered, WEB_MAPPING, webLogs } from '../../test/support/web_logs';
import type { Source } from './demo';

const INTERVAL = 10 * MINUTE;

type Analysis = DetectorInput['analyses'][number];

const latency: Analysis['features'] = [
  { id: 'latency', name: 'latency', function: 'mean', field: 'event.duration', direction: 'up' },
];
const where = [{ field: 'http.response.status_code', gte: 500 }];

function documents(clock: number): Iterable<object> {
  const now = intervalStart(clock, INTERVAL);
  const during = (ago: number, minutes: number): { start: number; end: number } => ({
    start: now - ago * HOUR,
    end: now - ago * HOUR + minutes * MINUTE,
  });
  return webLogs({
    start: now - 3 * DAY,
    end: now + 3 * HOUR,
    perMinute: 30,
    faults: [
      during(6, 45),
      {
        ...during(26, 40),
        where: {},
        effect: (log) => [{ ...log, 'event.duration': 1.6 * log['event.duration'] }],
      },
      { ...during(0.5, 180), where: { 'url.path': '/checkout/item' }, effect: (log) => [answered(log, 500)] },
    ],
  });
}

const detector = (name: string, analysis: Analysis): Source['detectors'][number] => ({
  name,
  interval_ms: INTERVAL,
  analyses: [analysis],
});

export const WEB: Source = {
  index: 'shop-web',
  time_field: '@timestamp',
  properties: WEB_MAPPING,
  documents,
  detectors: [
    detector('web-latency', { features: latency }),
    detector('web-errors', {
      features: [{ id: 'errors', name: 'error rate', function: 'share', where, direction: 'up' }],
    }),
    detector('web-services', { features: latency, partition: ['service.name'] }),
    {
      ...detector('web-messages', {
        features: [{ id: 'n', name: 'messages', function: 'count', direction: 'up' }],
        by: 'mlcategory',
      }),
      categorization: { field: 'message' },
    },
  ],
};
