import { MINUTE } from '../../../../common/duration';
import { highest, repeat, type Sample } from './sample';

const HOSTS = ['web-01', 'web-02', 'web-03', 'api-01', 'api-02', 'db-01', 'db-02', 'cache-01'];

export const FLEET: Sample = {
  id: 'fleet',
  title: 'Server fleet',
  kind: 'Per entity',
  story:
    'Eight hosts, each with a normal of its own. A database slows down, an API host is overrun, and a web host falls silent.',
  fields: { host: 'keyword', requests: 'integer', latency_ms: 'float' },
  detector: {
    description: 'Latency and requests of each host',
    interval_ms: 30 * MINUTE,
    analyses: [
      {
        features: [
          { id: 'latency', name: 'latency (ms)', function: 'mean', field: 'latency_ms', direction: 'up' },
          { id: 'requests', name: 'requests', function: 'sum', field: 'requests' },
        ],
        partition: ['host'],
      },
    ],
    influencers: ['host'],
  },
  incidents: [
    { what: 'slow cache-01', at: -110, hours: 1 },
    { what: 'overrun api-01', at: -69, hours: 1.5 },
    { what: 'silent web-03', at: -27, hours: 2 },
    { what: 'slow db-02', at: -5, hours: 1.5 },
    { what: 'silent api-02', at: 9, hours: 1 },
    { what: 'slow db-01', at: 80, hours: 1 },
  ],
  documents: ({ load, incident, around }) =>
    HOSTS.map((host, i) => ({
      host,
      requests: around((900 + 350 * i) * load * (incident === `overrun ${host}` ? 3 : 1), 0.025),
      latency_ms: around(
        (110 - 9 * i) * (0.7 + 0.3 * load) * (incident === `slow ${host}` ? 4.5 : 1),
        0.03,
        1,
      ),
    })).filter(({ host }) => incident !== `silent ${host}`),
  together: true,
  outline: highest('latency_ms'),
};

const SITES = ['mail.example.com', 'docs.example.com', 'video.example.net', 'git.example.org'];
const USERS = 60;

export const UPLOADS: Sample = {
  id: 'uploads',
  title: 'Outbound traffic',
  kind: 'Population',
  story:
    'Sixty workstations send much the same amount of data. Three of them, on different days, send far more to a file-sharing site.',
  fields: { client_ip: 'ip', destination: 'keyword', sent_kb: 'integer' },
  detector: {
    description: 'Data sent by each workstation',
    interval_ms: 30 * MINUTE,
    analyses: [
      {
        features: [
          { id: 'sent', name: 'data sent (KB)', function: 'sum', field: 'sent_kb', direction: 'up' },
        ],
        over: 'client_ip',
      },
    ],
    influencers: ['client_ip', 'destination'],
  },
  incidents: [
    { what: '10.4.0.52', at: -101, hours: 1 },
    { what: '10.4.0.17', at: -44, hours: 0.5 },
    { what: '10.4.0.33', at: -8, hours: 1.5 },
    { what: '10.4.0.21', at: 12, hours: 1 },
    { what: '10.4.0.33', at: 95, hours: 1 },
  ],
  documents: ({ load, incident, random, around }) => {
    const first = random.below(USERS);
    // Steps of 7 reach each of the 60 once.
    const usual = repeat(Math.round(16 * load), (i) => ({
      client_ip: `10.4.0.${10 + ((first + 7 * i) % USERS)}`,
      destination: SITES[random.below(SITES.length)],
      sent_kb: around(800, 0.25),
    }));
    const leak = repeat(incident ? 3 : 0, () => ({
      client_ip: incident ?? '',
      destination: 'drop.example.net',
      sent_kb: around(4200, 0.15),
    }));
    return [...usual, ...leak];
  },
  outline: highest('sent_kb'),
};
