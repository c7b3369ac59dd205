/** Web logs that come without a detector, to be watched as a user's own index would be. */
import { MINUTE } from '../../../../common/duration';
import type { Random } from '../../../engine/random';
import { repeat, type SampleData, type SampleDocument } from './sample';

const SERVICES: Array<[name: string, typicalMs: number]> = [
  ['catalog', 45],
  ['checkout', 90],
  ['search', 65],
];
const ZONES = ['eu-west-1a', 'eu-west-1b', 'eu-west-1c'];
const VERSIONS = ['2.4.0', '2.4.1'];
const ACTIONS = ['list', 'item', 'status'];
const MESSAGES: Record<number, string> = {
  200: 'Request served',
  404: 'No such page',
  500: 'Unhandled error in handler',
  503: 'Upstream connect error',
};

function request(incident: string | undefined, random: Random): SampleDocument {
  const any = <T>(values: T[]): T => values[random.below(values.length)];
  const [[service, typicalMs], zone, version] = [any(SERVICES), any(ZONES), any(VERSIONS)];
  const isBroken = incident === 'release' && zone === 'eu-west-1b' && version === '2.4.1';
  const isSlow = isBroken || (incident === 'index' && service === 'search');
  const luck = random.next();
  const status = isBroken && luck < 0.8 ? 503 : luck < 0.004 ? 500 : luck < 0.03 ? 404 : 200;
  return {
    'service.name': service,
    'service.version': version,
    'cloud.availability_zone': zone,
    'url.path': `/${service}/${any(ACTIONS)}`,
    'http.response.status_code': status,
    'event.duration': Math.round((isSlow ? 7 : 1) * typicalMs * 1e6 * Math.exp(0.35 * random.normal())),
    message: MESSAGES[status],
  };
}

export const WEB_LOGS: SampleData = {
  id: 'web-logs',
  step_ms: 10 * MINUTE,
  fields: {
    'service.name': 'keyword',
    'service.version': 'keyword',
    'cloud.availability_zone': 'keyword',
    'url.path': 'keyword',
    'http.response.status_code': 'short',
    'event.duration': 'long',
    message: 'text',
  },
  incidents: [
    { what: 'index', at: -52, hours: 1 },
    { what: 'release', at: -20, hours: 2.5 },
    { what: 'index', at: 30, hours: 1 },
  ],
  documents: ({ load, incident, random, around }) =>
    repeat(around(16 * (1 + load), 0.15), () => request(incident, random)),
};
