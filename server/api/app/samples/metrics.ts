import { MINUTE } from '../../../../common/duration';
import { highest, repeat, type Sample } from './sample';

export const HTTP_RESPONSES: Sample = {
  id: 'http-responses',
  title: 'HTTP responses',
  kind: 'Metrics',
  story:
    'A bad release floods a web service with 5xx errors, a crawler hunts for pages that do not exist, and a load balancer goes dark.',
  fields: { requests: 'integer', http_4xx: 'integer', http_5xx: 'integer' },
  detector: {
    description: 'Traffic and errors of a web service',
    interval_ms: 5 * MINUTE,
    analyses: [
      {
        features: [
          { id: 'server_errors', name: '5xx responses', function: 'sum', field: 'http_5xx', direction: 'up' },
          { id: 'client_errors', name: '4xx responses', function: 'sum', field: 'http_4xx', direction: 'up' },
          { id: 'requests', name: 'requests', function: 'sum', field: 'requests' },
        ],
      },
    ],
  },
  incidents: [
    { what: 'outage', at: -51, hours: 0.5 },
    { what: 'crawler', at: -22, hours: 0.75 },
    { what: 'release', at: -2.5, hours: 0.4 },
    { what: 'crawler', at: 0.4, hours: 0.3 },
    { what: 'outage', at: 30, hours: 0.3 },
    { what: 'release', at: 100, hours: 0.5 },
  ],
  documents: ({ load, incident, around }) =>
    incident === 'outage'
      ? []
      : [
          {
            requests: around(6000 * load, 0.025),
            http_4xx: around(incident === 'crawler' ? 640 : 150 * load, 0.07),
            http_5xx: around(incident === 'release' ? 190 : 32 * load, 0.12),
          },
        ],
  together: true,
  outline: highest('http_5xx'),
};

const COUNTRIES = ['BR', 'CA', 'DE', 'FR', 'IN', 'JP', 'US'];

export const ORDERS: Sample = {
  id: 'orders',
  title: 'E-commerce orders',
  kind: 'Metrics',
  story:
    'The payment provider fails and orders drop to zero. Earlier in the week, a wrong price gave goods away and a flash sale drew a crowd.',
  fields: { country: 'keyword', items: 'integer', total_usd: 'double' },
  detector: {
    description: 'Number and value of the orders of a shop',
    interval_ms: 30 * MINUTE,
    analyses: [
      {
        features: [
          { id: 'orders', name: 'orders', function: 'count' },
          { id: 'order_value', name: 'order value', function: 'mean', field: 'total_usd' },
        ],
      },
    ],
  },
  incidents: [
    { what: 'sale', at: -98, hours: 1.5 },
    { what: 'price', at: -53, hours: 1.5 },
    { what: 'outage', at: -7, hours: 2 },
    { what: 'sale', at: 20, hours: 1 },
    { what: 'price', at: 90, hours: 1 },
  ],
  documents: ({ load, incident, random, around }) =>
    repeat(incident === 'outage' ? 0 : around(incident === 'sale' ? 75 : 11 + 13 * load, 0.05), () => ({
      country: COUNTRIES[random.below(COUNTRIES.length)],
      items: 1 + random.below(4),
      total_usd: around(incident === 'price' ? 19 : 68, 0.2, 2),
    })),
  outline: (documents) => documents.length,
};

export const HOST_HEALTH: Sample = {
  id: 'host-health',
  title: 'Host health',
  kind: 'Metrics',
  story:
    'A runaway process pins the processor of one server, a cache eats its memory, and a crash leaves it idle.',
  fields: { cpu_percent: 'float', memory_percent: 'float' },
  detector: {
    description: 'Processor and memory of one server',
    interval_ms: 10 * MINUTE,
    analyses: [
      {
        features: [
          { id: 'cpu', name: 'CPU %', function: 'mean', field: 'cpu_percent' },
          { id: 'memory', name: 'memory %', function: 'mean', field: 'memory_percent' },
        ],
      },
    ],
  },
  incidents: [
    { what: 'crash', at: -80, hours: 1 },
    { what: 'cache', at: -37, hours: 1.5 },
    { what: 'runaway', at: -4, hours: 0.8 },
    { what: 'cache', at: 3, hours: 1 },
    { what: 'runaway', at: 70, hours: 0.5 },
  ],
  documents: ({ load, incident, around }) => [
    {
      cpu_percent:
        incident === 'runaway' ? around(96, 0.01, 1) : around(incident === 'crash' ? 2 : 34 * load, 0.04, 1),
      memory_percent: around(
        incident === 'cache' ? 91 : incident === 'crash' ? 14 : 44 + 10 * load,
        0.015,
        1,
      ),
    },
  ],
  together: true,
  outline: highest('cpu_percent'),
};
