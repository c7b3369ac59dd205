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
    .filter(({ event }) => event !== 'escalated' && event !== 'closed')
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

test('detectors that share a receiver open, escalate and close one incident, also at PagerDuty', async () => {
  const shared = { webhook: { url: `${receiver.url}/shared` } };
  const routing_key = 'hush'.repeat(8);
  const paged = { format: 'pagerduty', webhook: { url: `${receiver.url}/v2/enqueue`, routing_key } };
  const jobs = await Promise.all([
    trainedJob('cpu', 8, shared),
    trainedJob('disk', 8, shared),
    trainedJob('paged', 8, paged),
  ]);
  await expect(subscribe('cpu', { format: 'pagerduty' })).rejects.toThrow(/routing_key: is required/);
  expect(JSON.stringify(await driftwood.api('GET', alertsOf('paged')))).not.toContain('hush');
  receiver.respond = (response, path) => void (response.statusCode = path === '/shared' ? 200 : 202);
  for (const [minutes, factor] of [
    [1, 3],
    [1, 300],
    [150, 1],
  ])
    for (const next of jobs) await next(minutes, (_, host) => (host === 5 ? factor : 1));
  await Promise.all(['cpu', 'disk', 'paged'].map(emptied));

  const id = receiver.taken('/shared')[0].incident.id;
  const messages = receiver.taken('/shared').filter(({ incident }) => incident.id === id);
  expect(messages.map(({ event }) => event).join()).toMatch(/^anomaly,(escalated,)+closed$/);
  expect(messages[0].incident.link).toBe(`${driftwood.url}/app/driftwood/incidents/${id}`);
  expect(messages.at(-1).incident).toMatchObject({ state: 'closed', detectors: { length: 2 } });
  expect(await driftwood.api('GET', `/incidents/${id}`)).toMatchObject({
    state: 'closed',
    detectors: { length: 3 },
  });
  const pages = () => receiver.requests.filter(({ path }) => path === '/v2/enqueue').map(({ body }) => body);
  const own = pages().filter(({ dedup_key }) => dedup_key === `driftwood-${id}`);
  expect(own.map(({ event_action }) => event_action).join()).toMatch(/^trigger,(trigger,)+resolve$/);
  expect(own[0]).toMatchObject({ routing_key, payload: { summary: expect.stringContaining('host-5') } });

  // Neither a test nor a deleted detector leaves an alert open there.
  await driftwood.api('POST', `${alertsOf('paged')}/test`);
  await jobs[2](1, (_, host) => (host === 6 ? 9 : 1));
  for (const each of ['cpu', 'disk', 'paged'])
    await ml.send('DELETE', `/anomaly_detectors/${each}?force=true`);
  expect(pages().at(-2).payload.summary).toContain('host-6');
  expect(new Set(new Map(pages().map((page) => [page.dedup_key, page.event_action])).values())).toEqual(
    new Set(['resolve']),
  );
});

test('an opening names its causes, and goes without them when their search hangs', async () => {
  const now = intervalStart(Date.now(), SECOND);
  const [quick, slow] = ['quick', 'slow'].map((name) => `${driftwood.prefix}-${name}`);
  const requests = (from: number, to: number, factor: number, hosts = [0, 1, 2, 3]) =>
    [...readings({ from, to, everyMs: SECOND / 5, hosts: 4, factor: () => factor })].filter(({ host }: any) =>
      hosts.includes(Number(host.at(-1))),
    );
  let release = () => {};
  const hang = new Promise<undefined>((resolve) => (release = () => resolve(undefined)));
  // Only a search for causes asks for every field.
  proxy.intercept = ({ path }) =>
    path.startsWith(`/${slow}/_field_caps`) && /fields=(\*|%2A)&/.test(path) ? hang : undefined;
  const ids = await Promise.all(
    [quick, slow].map(async (index) => {
      await createSource(index, requests(now - 100 * SECOND, now + 100 * SECOND, 1));
      const { id } = await driftwood.api('POST', '/app/detectors', configOn(index));
      await subscribe(id, { min_severity: 'critical' });
      await driftwood.api('POST', `/app/detectors/${id}/start`);
      const soon = Date.now() + 2 * SECOND;
      await indexDocuments(index, requests(soon, soon + 5 * SECOND, 20, [2]));
      return id;
    }),
  );
  const openings = await until(
    () => ids.every((id) => receiver.taken(`/${id}`)[0]) && ids.map((id) => receiver.taken(`/${id}`)[0]),
  );
  expect(openings).toMatchObject([
    {
      text: expect.stringContaining('Where: host host-2'),
      incident: { causes: [{ where: { host: 'host-2' } }] },
    },
    { event: 'anomaly', incident: { causes: [], verdict: 'searching' } },
  ]);
  const { run } = (await driftwood.api('GET', `/app/detectors/${ids[1]}`)).profile;
  expect(run.cursor).toBeGreaterThan(Date.parse(openings[1].incidents[0].start) + 5 * SECOND);
  release();
  await eventually(async () =>
    expect((await driftwood.api('GET', `/incidents/${openings[1].incident.id}`)).causes).toMatchObject([
      { where: { host: 'host-2' } },
    ]),
  );
  await Promise.all(ids.map((id) => driftwood.api('DELETE', `/app/detectors/${id}`)));
});

test('messages are retried, outlive their process, and are sent by one of two instances', async () => {
  const next = await trainedJob('retried', 3, { each_anomaly: true });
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

test('an incident is neither lost nor doubled when replies are lost, and its instance is killed or paused', async () => {
  const next = await trainedJob('once', 8);
  const store = storeAt(driftwood.prefix);
  const failing = (broken: number) => (_: number, host: number) => (host === broken ? 9 : 1);
  const writes = /-(anomalies|incidents|documents)\/_bulk|outbox%3Aonce/;
  // Each write takes effect, and every other one seems to have failed.
  const turns = new Map<string, number>();
  proxy.intercept = async (request) => {
    const [kind] = (request.method !== 'GET' && writes.exec(request.path)) || [];
    if (!kind || turns.set(kind, (turns.get(kind) ?? 0) + 1).get(kind)! % 2 === 0) return undefined;
    await request.forward();
    return 'cut';
  };
  await next(1, failing(3));
  await eventually(() => expect(told('once')).toEqual(['host-3']));
  await until(async () => (await store.anomalies.count({ exists: { field: 'wait_until' } })) === 0);

  // Whichever leads is held just before it writes an incident. The other goes on alone.
  for (const [host, stop] of [
    [4, 'pause'],
    [5, 'kill'],
  ] as const) {
    let resume = () => {};
    const held = new Promise<string>((reached) => {
      proxy.intercept = async ({ path }) => {
        if (!path.includes('-incidents/_bulk')) return undefined;
        proxy.intercept = undefined;
        reached((await store.collection<any>('lead').get('correlation')).instance);
        return new Promise((resolve) => (resume = () => resolve(undefined)));
      };
    });
    await next(3, () => 1);
    const posting = next(1, failing(host)).catch(() => undefined);
    const { pid } = await store.collection<any>('instance').get(await held);
    const leader = pid === driftwood.pid ? driftwood : second!;
    await leader[stop]();
    await eventually(() => expect(told('once')).toContain(`host-${host}`));
    resume();
    leader.resume();
    await posting;
  }
  const survivor = driftwood.alive ? driftwood : second!;
  const { incidents } = await survivor.api('GET', `/incidents?detector=once&severity=critical`);
  const openings = receiver.taken('/once').filter(({ event }) => event === 'anomaly');
  expect(
    incidents
      .reverse()
      .map(({ id, anomalies }) => [
        anomalies.flatMap(({ detector_id, entity }) => (detector_id === 'once' ? entity[0].value : [])),
        id,
      ]),
  ).toEqual([
    [['host-0'], expect.any(String)],
    ...openings.map(({ incident }, n) => [[`host-${n + 3}`], incident.id]),
  ]);
  expect(told('once')).toEqual(['host-3', 'host-4', 'host-5']);
});
