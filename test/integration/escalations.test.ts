/** From a series to the webhook's messages: what gets worse while an anomaly is open is told. */
import { alertsSchema } from '../../common/alerts';
import { intervalStart, MINUTE } from '../../common/duration';
import { settingsSchema } from '../../common/settings';
import { Random } from '../../server/engine/random';
import { Alerts } from '../../server/jobs/alerts/alerts';
import { addDetector, configOn, startJobs, storeAt, type Instance } from '../support/jobs';
import { times } from '../support/jobs_api';
import { deleteIndices, uniqueName } from '../support/opensearch';
import { startReceiver, type Receiver } from '../support/receiver';
import { until } from '../support/until';

const INTERVAL = 5 * MINUTE;
const [TRAINING, AFTERWARDS] = [400, 100];

interface Case {
  /** Each feature's function, usual value and spread. */
  features: Record<string, [string, number, number]>;
  /** Values in place of the usual ones, in the nth interval after the training. */
  fault(n: number): Record<string, number> | false;
  /** For the messages' events and first lines, one to a line. */
  told: RegExp;
}

const CASES: Record<string, Case> = {
  'a spike, and 90 minutes later an outage': {
    features: { requests: ['count', 200, 14] },
    fault: (n) => (n === 0 ? { requests: 300 } : n >= 18 && n < 30 && { requests: 0 }),
    told: /^anomaly: requests was 300,.*\n(escalated|closed: .*\nanomaly): requests was 0,.*\n(escalated: .*\n)*closed: requests was 0,.*$/,
  },
  'a second feature that fails': {
    features: { latency: ['mean', 100, 3], errors: ['mean', 50, 3] },
    fault: (n) => n < 10 && { latency: 160, ...(n >= 4 && { errors: 100 }) },
    told: /^anomaly: latency was 160.*\n(escalated: latency.*\n)*escalated: errors was 100,.*\n(escalated: .*\n)*closed: .*$/,
  },
  'a rise of 30% an interval, to 1,000 times normal': {
    features: { queue: ['mean', 100, 3] },
    fault: (n) => n < 27 && { queue: Math.round(100 * 1.3 ** (n + 1)) },
    told: /^anomaly: queue was 1\d\d,.*\n(escalated: .*\n){1,8}escalated: queue was \d{2,3},\d{3},.*\nclosed: queue was 119,253,.*$/,
  },
  '150, and then 5,000': {
    features: { queue: ['mean', 100, 3] },
    fault: (n) => n < 2 && { queue: [150, 5000][n] },
    told: /^anomaly: queue was 150,.*\nescalated: queue was 5,000,.*\nclosed: queue was 5,000,.*$/,
  },
};

const prefix = uniqueName('escalations');
let instance: Instance;
let alerts: Alerts;
let receiver: Receiver;

beforeAll(async () => {
  receiver = await startReceiver();
  alerts = new Alerts(storeAt(prefix), settingsSchema.parse({ webhook_hosts: [receiver.host] }), console);
  alerts.courier.start();
  instance = startJobs(prefix, { hooks: alerts });
});
afterAll(async () => {
  await Promise.all([instance.jobs.shutDown(), alerts.courier.stop(), receiver.close()]);
  await deleteIndices(`${prefix}*`);
});

test.each(Object.entries(CASES))('%s', async (_, { features, fault, told }) => {
  const { jobs, store } = instance;
  const measured = Object.entries(features);
  const config = configOn(undefined, {
    interval_ms: INTERVAL,
    model: {},
    analyses: [
      {
        features: measured.map(([id, [name]]): any => ({
          id,
          name: id,
          function: name,
          field: name === 'count' ? undefined : id,
        })),
      },
    ],
  });
  const detector = await addDetector(store, {
    ...config,
    source: { ...config.source, count_field: 'requests' },
  });
  const webhook = { url: `${receiver.url}/${detector.id}` };
  await alerts.save(detector, alertsSchema.parse({ format: 'json', webhook }), receiver.url);
  await jobs.open(detector);

  const random = new Random(1);
  const start = intervalStart(Date.now(), INTERVAL) + INTERVAL;
  const documents = times(TRAINING + AFTERWARDS, (position) => {
    const n = position - TRAINING;
    const usual = measured.map(([id, [, level, spread]]) => [
      id,
      Math.round(level + spread * random.normal()),
    ]);
    return { time: start + n * INTERVAL, requests: 1, ...Object.fromEntries(usual), ...(n >= 0 && fault(n)) };
  });
  // In pieces, so that the receiver keeps up and no messages are summed up.
  for (const [from, to] of [
    [0, 405],
    [405, 412],
    [412, 419],
    [419, 430],
    [430, 500],
  ]) {
    await jobs.post(detector, Buffer.from(JSON.stringify(documents.slice(from, to))));
    await jobs.flush(detector, { advance_time: start + (to - TRAINING) * INTERVAL });
    await until(async () => (await alerts.status(detector)).waiting === 0, { everyMs: 20 });
  }
  const messages = receiver
    .taken(`/${detector.id}`)
    .map(({ event, text }) => `${event}: ${text.split('\n')[0]}`);
  expect(messages.join('\n')).toMatch(told);
});
