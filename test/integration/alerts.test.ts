import { intervalStart, MINUTE, SECOND } from '../../common/duration';
import { alertingPlugin } from '../support/alerting_plugin';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { configOn, createSource, readings, storeAt } from '../support/jobs';
import { job, JobsApi } from '../support/jobs_api';
import { indexDocuments, opensearch } from '../support/opensearch';
import { startProxy, type Proxy } from '../support/proxy';
import { startReceiver, type Receiver } from '../support/receiver';
import { eventually, until } from '../support/until';

let driftwood: Driftwood;
let second: Driftwood | undefined;
let proxy: Proxy;
let receiver: Receiver;
let unlisted: Receiver;
let ml: JobsApi;

const settings = () => ({ webhook_hosts: [receiver.host], lease_duration: '3s', workers: 1 });
const alertsOf = (id: string) => `/app/detectors/${id}/alerts`;
const subscribe = (id: string, changes: object = {}) =>
  driftwood.api('PUT', alertsOf(id), {
    format: 'json',
    webhook: { url: `${receiver.url}/${id}` },
    ...changes,
  });
const emptied = (id: string) => until(async () => (await driftwood.api('GET', alertsOf(id))).waiting === 0);
const told = (id: string) =>
  receiver
    .taken(`/${id}`)
    .map(({ event, count, incidents }) => (count > 1 ? count : (incidents?.[0].entity[0]?.value ?? event)));

/** A job that has learned the last hour, in which host-0 had an incident. `next` posts the minutes after it. */
async function trainedJob(id: string, hosts: number, alerts: object = {}) {
  let from = intervalStart(Date.now(), MINUTE) - 60 * MINUTE;
  const past = from + 45 * MINUTE;
  const next = async (minutes: number, factor: (time: number, host: number) => number = () => 1) => {
    const to = from + minutes * MINUTE;
    const documents = [...readings({ from, to, everyMs: MINUTE, hosts, factor })].map(
      ({ time, ...rest }: any) => ({ t: time, ...rest }),
    );
    await ml.advance(id, documents, (from = to));
  };
  await ml.open(
    id,
    job({ function: 'mean', field_name: 'value', partition_field_name: 'host' }, { warm_up: 32 }),
  );
  await subscribe(id, alerts);
  await next(60, (time, host) => (time === past && host === 0 ? 5 : 1));
  return next;
}

beforeAll(async () => {
  [proxy, receiver, unlisted] = await Promise.all([startProxy(), startReceiver(), startReceiver()]);
  driftwood = await startDriftwood({
    opensearch: proxy.url,
    settings: settings(),
    basePath: '/base',
    env: { DRIFTWOOD_DEBUG: '1' },
  });
  ml = new JobsApi(driftwood);
});
afterEach(() => void (proxy.intercept = receiver.respond = undefined));
afterAll(async () => {
  await second?.kill();
  await driftwood?.cleanUp();
  await Promise.all([proxy?.close(), receiver?.close(), unlisted?.close()]);
});

test('webhooks are checked and tested, and their secrets are never shown', async () => {
  await ml.put('/anomaly_detectors/setup', job({ function: 'count' }));
  const path = `/api/driftwood${alertsOf('setup')}`;
  const url = `${receiver.url}/hush?hush`;
  const replies: string[] = [];
  const call = async (method: string, suffix: string, body?: object) => {
    const reply = await driftwood.request(method, path + suffix, body);
    replies.push(reply.text);
    return reply.body.error?.reason ?? reply.body;
  };
  for (const [webhook, expected] of [
    [undefined, /^webhook: is required/],
    [{ url: `${unlisted.url}/hush` }, /^webhook.url: .* add it to driftwood.webhook_hosts/],
    [{ url: 'hush' }, /^webhook.url: must be an address/],
    [{ url, headers: [{ name: 'A', value: 'hush\r\nB: c' }] }, /^webhook.headers.0.value: must be one line/],
    [{ url, headers: [{ name: 'Host', value: 'hush' }] }, /^webhook.headers.0.name: is set by Driftwood/],
  ] as const) {
    expect(await call('PUT', '', { webhook })).toMatch(expected);
    expect(await call('POST', '/test', { webhook })).toMatch(expected);
  }
  await call('PUT', '', { webhook: { url, headers: [{ name: 'Authorization', value: 'Bearer hush' }] } });
  expect((await call('PUT', '', { min_severity: 'minor' })).settings).toEqual({
    min_severity: 'minor',
    stalls: true,
    format: 'slack',
    origin: receiver.url,
    header_names: ['Authorization'],
  });
  expect(await call('POST', '/test')).toEqual({ time: expect.any(Number) });
  expect(receiver.requests).toMatchObject([
    {
      path: '/hush?hush',
      headers: { authorization: 'Bearer hush' },
      body: { text: expect.stringContaining(`<${driftwood.url}/app/driftwood/detectors/setup|`) },
    },
  ]);
  receiver.respond = (response) => response.writeHead(302, { location: unlisted.url });
  await call('POST', '/test');
  expect((await call('GET', '')).last_delivery.problem).toMatch(/redirects are not followed/);
  expect([unlisted.requests, replies.join() + driftwood.log]).toEqual([
    [],
    expect.not.stringContaining('hush'),
  ]);

  await ml.send('DELETE', '/anomaly_detectors/setup');
  expect(await storeAt(driftwood.prefix).collection('subscription').list()).toEqual([]);
});

test('an incident gives one message, a storm gives one, and the past and interim results give none', async () => {
  const next = await trainedJob('hosts', 30);
  expect((await ml.results('hosts', 'records', { record_score: 50 })).length).toBeGreaterThan(0);
  for (let minute = 0; minute < 3; minute++) await next(1, (_, host) => (host === 1 ? 5 : 1));
  await next(1, (_, host) => (host >= 10 ? 8 : 1));
  await ml.data('hosts', [
    { t: intervalStart(Date.now(), MINUTE) + 4 * MINUTE, host: 'host-2', value: 9999 },
  ]);
  await ml.post('/anomaly_detectors/hosts/_flush', { calc_interim: true });
  await emptied('hosts');
  expect(told('hosts')).toEqual(['host-1', 20]);
  const [{ incidents, link }] = receiver.taken('/hosts');
  expect(incidents[0].sentence).toMatch(/was \d+, usually /);
  const scope = { incident_id: new URL(link).searchParams.get('anomaly') };
  expect(
    await driftwood.api('POST', '/app/views/incidents', { scope, from: 0, to: Date.now() + 60 * MINUTE }),
  ).toMatchObject({ incidents: { length: 1 } });
});

test("a monitor is offered where the cluster has the plugin, and its query finds the detector's anomalies", async () => {
  const find = () => driftwood.api('POST', '/app/monitors', { detectors: ['hosts'] });
  const create = () => driftwood.api('POST', '/app/detectors/hosts/monitors', { min_severity: 'major' });
  expect(await find()).toEqual({ available: false, monitors: [] });
  await expect(create()).rejects.toThrow('no Alerting plugin');
  const monitors: any[] = [];
  proxy.intercept = alertingPlugin(monitors);
  expect(await find()).toEqual({ available: true, monitors: [] });
  await create();
  monitors.push({ name: 'Unrelated', inputs: [{ search: { indices: ['hosts'] } }] });
  expect((await find()).monitors).toEqual([
    { id: 'm1', name: 'Driftwood hosts', enabled: true, detector_id: 'hosts' },
  ]);
  const { indices, query } = monitors[0].inputs[0].search;
  const hostsAt = async (time: number) => {
    const body = JSON.stringify({ ...query, size: 100 }).replaceAll('{{period_end}}', String(time));
    return new Set(
      (await opensearch('POST', `/${indices}/_search`, body)).hits.hits.map(
        ({ _source }) => _source.entity[0].value,
      ),
    );
  };
  expect([(await hostsAt(Date.now())).size, (await hostsAt(Date.now() + 5 * MINUTE)).size]).toEqual([21, 0]);
  await ml.post('/anomaly_detectors/hosts/_close', { force: true });
});

test('real time tells of a new incident but not of one in training, of a stall, and of an outage of OpenSearch', async () => {
  const index = `${driftwood.prefix}-source`;
  const now = intervalStart(Date.now(), SECOND);
  const factor = (time: number) => (time === now - 60 * SECOND ? 6 : 1);
  await createSource(index, readings({ from: now - 150 * SECOND, to: now + 200 * SECOND, factor }));
  const { id } = await driftwood.api('POST', '/app/detectors', configOn(index, {}, ['host']));
  await subscribe(id);
  await driftwood.api('POST', `/app/detectors/${id}/start`);
  const soon = Date.now() + 2 * SECOND;
  await indexDocuments(index, readings({ from: soon, to: soon + 6 * SECOND, factor: () => 12 }));
  await eventually(() => expect(told(id)).toEqual(['host-0']));
  expect(Date.parse(receiver.taken(`/${id}`)[0].incidents[0].start)).toBeGreaterThan(now);

  await opensearch('POST', `/${index}/_close`);
  await eventually(() => expect(told(id)).toEqual(['host-0', 'stalled']));
  expect(receiver.taken(`/${id}`)[1].text).toMatch(/is closed; .*\nCreate or open the index/);
  await opensearch('POST', `/${index}/_open`);
  await eventually(() => expect(told(id)).toEqual(['host-0', 'stalled', 'resumed']));
  await emptied(id);

  proxy.intercept = () => 'cut';
  await eventually(() => expect(told(id).slice(3)).toEqual(['stalled']));
  proxy.intercept = undefined;
  await eventually(() => expect(told(id).slice(3)).toEqual(['stalled', 'resumed']));
  await driftwood.api('DELETE', `/app/detectors/${id}`);
});

test('messages are retried, outlive their process, and are sent by one of two instances', async () => {
  const next = await trainedJob('retried', 3);
  receiver.respond = (response) => response.writeHead(503);
  await next(1, () => 6);
  await eventually(async () =>
    expect(await driftwood.api('GET', alertsOf('retried'))).toMatchObject({
      waiting: 3,
      retry_at: expect.any(Number),
      last_delivery: { problem: 'The webhook answered 503.' },
    }),
  );
  await driftwood.kill();
  const twin = { opensearch: proxy.url, settings: { ...settings(), index_prefix: driftwood.prefix } };
  [second] = await Promise.all([startDriftwood(twin), driftwood.start()]);
  receiver.respond = undefined;
  await subscribe('retried');
  await emptied('retried');
  expect(told('retried').sort()).toEqual(['host-0', 'host-1', 'host-2']);
});
