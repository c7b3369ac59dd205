import type { Detector } from '../../common/detector';
import { intervalStart, MINUTE, SECOND } from '../../common/duration';
import type { Store } from '../../server/store/store';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { addDetector, startJobs, storeAt, untilCurrent, untilRun } from '../support/jobs';
import { deleteIndices, uniqueName } from '../support/opensearch';
import { createFleet, expectAsWhole, fleetConfig, PARTITIONS, partitionsOf } from '../support/partitions';
import { startProxy, type Passing, type Proxy } from '../support/proxy';
import { eventually, until } from '../support/until';

const prefix = uniqueName('divided');
const source = `${prefix}-source`;
const settings = { ...PARTITIONS, index_prefix: prefix, workers: 2, lease_duration: '3s' };
const started: Instance[] = [];

interface Instance {
  driftwood: Driftwood;
  proxy: Proxy;
}

async function join(): Promise<Instance> {
  const proxy = await startProxy();
  const instance = { proxy, driftwood: await startDriftwood({ settings, opensearch: proxy.url }) };
  started.push(instance);
  return instance;
}

/** Acts while a request of the instance is on its way, and lets the request through afterwards. */
function during(
  { proxy }: Instance,
  matches: (request: Passing) => boolean,
  act: () => unknown,
): Promise<void> {
  return new Promise((resolve, reject) => {
    proxy.intercept = async (request) => {
      if (!matches(request)) return undefined;
      proxy.intercept = undefined;
      await Promise.resolve(act()).then(() => resolve(), reject);
      return undefined;
    };
  });
}

const writes = (index: string) => (request: Passing) =>
  request.path.includes(`${prefix}-${index}`) && request.path.includes('_bulk');

async function incidentsIn(store: Store): Promise<string[]> {
  const incidents = await store.incidents.find({ match_all: {} });
  return incidents
    .flatMap(({ parts }) => parts)
    .map(({ start, end, score, count, anomalies }) => {
      const entities = anomalies.map(({ entity }) => entity?.[0].value).sort();
      return JSON.stringify({ start, end, score, count, entities });
    })
    .sort();
}

afterAll(async () => {
  await Promise.all(started.map(({ driftwood }) => driftwood.kill()));
  await Promise.all(started.map(({ proxy }) => proxy.close()));
  await deleteIndices(`${prefix}*`);
});

test('instances join, pause, are killed and leave in the middle of rounds, and all is as with one', async () => {
  const store = storeAt(prefix);
  const from = intervalStart(Date.now(), SECOND) - 90 * SECOND;
  await createFleet(source, from, from + 6 * MINUTE);
  const first = await join();
  const config = fleetConfig(source);
  const detector: Detector = await first.driftwood.api('POST', '/app/detectors', config);
  const holders = async () => (await partitionsOf(store, detector)).map((each) => each?.lease?.instance);
  const untilSharedBy = async (count: number) => {
    await until(async () =>
      [await holders()].some((all) => all.every(Boolean) && new Set(all).size === count),
    );
    await untilCurrent(store, detector);
  };
  await first.driftwood.api('POST', `/app/detectors/${detector.id}/start`);
  const joining = join();
  await untilRun(store, detector, (run) => run.state === 'RUNNING');
  const second = await joining;
  await untilSharedBy(2);
  expect(await holders()).toHaveLength(4);

  const filters = new Set<string>();
  second.proxy.intercept = ({ path, body }) => {
    if (path.startsWith(`/${source}/_search`) && body.includes('"stats":{"field":"value"}'))
      filters.add(/"range":{"host":{.*?}/.exec(body)?.[0] ?? 'all');
    return undefined;
  };
  await until(() => filters.size >= 2);
  expect([...filters]).toEqual([expect.stringContaining('host-'), expect.stringContaining('host-')]);

  // Its results arrive after another instance has scored that interval, and later ones.
  await during(second, writes('results'), async () => {
    second.driftwood.pause();
    await untilSharedBy(1);
  });
  second.driftwood.resume();
  const [third] = await Promise.all([join(), untilSharedBy(2)]);

  // The partitions are done with the round, and the run has not committed it.
  const runner = (await store.runs.live(detector.id))?.lease?.instance;
  await during(first, writes('buckets'), () => first.driftwood.kill());
  await untilRun(store, detector, ({ lease }) => lease && lease.instance !== runner);
  await untilSharedBy(2);

  let stopping: Promise<unknown> | undefined;
  await during(third, writes('results'), () => void (stopping = third.driftwood.stop()));
  expect(await stopping).toBe(0);
  await untilSharedBy(1);
  await second.driftwood.api('POST', `/app/detectors/${detector.id}/stop`);

  await expectAsWhole(store, detector);
  const { origin, cursor, warnings, counts } = await untilRun(store, detector, (run) => !run.lease);
  const alone = startJobs(`${prefix}-alone`, { settings: { max_partitions: 1 } });
  try {
    const whole = await addDetector(alone.store, config);
    await alone.jobs.start(whole, { from: origin, until: cursor });
    const finished = await untilRun(alone.store, whole, (run) => run.state === 'FINISHED' && !run.lease);
    expect({ warnings, counts }).toEqual({
      warnings: [],
      counts: { ...finished.counts, last_data_time: expect.any(Number) },
    });
    await eventually(async () => {
      const expected = await incidentsIn(alone.store);
      expect(expected.length).toBeGreaterThan(1);
      expect(await incidentsIn(store)).toEqual(expected);
    });
  } finally {
    await alone.jobs.shutDown();
  }
}, 240_000);
