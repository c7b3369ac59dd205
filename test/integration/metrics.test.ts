import { intervalStart, MINUTE } from '../../common/duration';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { configOn, createSource, readings } from '../support/jobs';
import { job, JobsApi } from '../support/jobs_api';
import { deleteIndices } from '../support/opensearch';
import { startReceiver, type Receiver } from '../support/receiver';
import { eventually, until } from '../support/until';

let driftwood: Driftwood;
let receiver: Receiver;

/** By a sample's name and labels, as they are written, without the prefix. */
async function scrape(): Promise<Record<string, number>> {
  const reply = await fetch(`${driftwood.url}/api/driftwood/metrics`);
  expect(reply.headers.get('content-type')).toBe('text/plain; version=0.0.4; charset=utf-8');
  const samples = [...(await reply.text()).matchAll(/^driftwood_(.+) (\S+)$/gm)];
  return Object.fromEntries(samples.map(([, name, value]) => [name, Number(value)]));
}

const expectMetrics = (wanted: object) =>
  eventually(async () => expect(await scrape()).toMatchObject(wanted));
const sumOf = (metrics: Record<string, number>, name: string) =>
  Object.entries(metrics).reduce((sum, [key, value]) => sum + (key.startsWith(`${name}{`) ? value : 0), 0);

beforeAll(async () => {
  receiver = await startReceiver();
  driftwood = await startDriftwood({ settings: { webhook_hosts: [receiver.host] } });
});
afterAll(() => Promise.all([driftwood?.cleanUp(), receiver?.close()]));

test.concurrent('an open incident and its alert are counted, and no entity is named', async () => {
  const ml = new JobsApi(driftwood);
  const now = intervalStart(Date.now(), MINUTE);
  const post = (from: number, to: number, factor: number) =>
    ml.advance(
      'posted',
      [...readings({ from, to, everyMs: MINUTE, hosts: 1, factor: () => factor })].map(
        ({ time, ...rest }: any) => ({ t: time, ...rest }),
      ),
      to,
    );
  await ml.open(
    'posted',
    job({ function: 'mean', field_name: 'value', partition_field_name: 'host' }, { warm_up: 32 }),
  );
  await driftwood.api('PUT', '/app/detectors/posted/alerts', { webhook: { url: receiver.url } });
  await post(now - 60 * MINUTE, now, 1);
  receiver.respond = (response) => response.writeHead(receiver.requests.length === 0 ? 503 : 200);
  await post(now, now + MINUTE, 6);
  await expectMetrics({
    'open_incidents{severity="critical"}': 1,
    'open_incidents{severity="major"}': 0,
    'detector_intervals_total{detector="posted"}': 61,
    'detector_models{detector="posted"}': 1,
    'detector_model_bytes{detector="posted"}': (await ml.stats('posted')).model_size_stats.model_bytes,
    'alerts_failed_attempts_total{detector="posted"}': 1,
    'alerts_delivered_total{detector="posted"}': 1,
    'alerts_waiting{detector="posted"}': 0,
  });
  expect(Object.keys(await scrape()).join()).not.toContain('host');
  await post(now + MINUTE, now + 60 * MINUTE, 1);
  await expectMetrics({ 'open_incidents{severity="critical"}': 0 });
});

test.concurrent('a detector that loses its source shows as failing, and its lag grows', async () => {
  const index = `${driftwood.prefix}-source`;
  await createSource(index, readings({ from: Date.now() - MINUTE, to: Date.now() + MINUTE }));
  const { id } = await driftwood.api('POST', '/app/detectors', configOn(index, { name: 'lost' }));
  const own = (name: string, more = '') => `detector_${name}{detector="${id}"${more}}`;
  await expectMetrics({ [own('open')]: 0, [own('info', ',name="lost",dialect="detectors"')]: 1 });
  await driftwood.api('POST', `/app/detectors/${id}/start`);
  const running = await until(async () => {
    const metrics = await scrape();
    return metrics[own('last_round_seconds')] > 0 && metrics;
  });
  expect([running[own('open')], sumOf(running, 'detector_failing')]).toEqual([1, 0]);
  expect(sumOf(running, 'node_resident_memory_bytes')).toBeGreaterThan(sumOf(running, 'node_model_bytes'));
  await deleteIndices(index);
  await expectMetrics({ [own('failing', ',kind="source_missing"')]: 1 });
  await until(async () => (await scrape())[own('lag_seconds')] > 1);
  expect(sumOf(await scrape(), 'node_round_failures_total')).toBeGreaterThan(0);
  await driftwood.api('DELETE', `/app/detectors/${id}`);
  expect(Object.keys(await scrape()).join()).not.toContain(id);
});
