import type { Detector } from '../../common/detector';
import { MINUTE } from '../../common/duration';
import { ResultWriter } from '../../server/store/result_writer';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { configOn, createSource, readings, storeAt, untilCurrent } from '../support/jobs';
import { expectUndisturbed, undisturbed } from '../support/undisturbed';
import { deleteIndices, uniqueName } from '../support/opensearch';
import { until } from '../support/until';

const prefix = uniqueName('instances');
const settings = { index_prefix: prefix, workers: 1, lease_duration: '5s' };
const instances: Driftwood[] = [];

afterAll(async () => {
  await Promise.all(instances.map((instance) => instance.kill()));
  await deleteIndices(`${prefix}*`);
});

test('detectors spread over instances, and are taken over from one that is paused or killed', async () => {
  const store = storeAt(prefix);
  await createSource(
    `${prefix}-source`,
    readings({ from: Date.now() - MINUTE, to: Date.now() + 6 * MINUTE }),
  );
  instances.push(...(await Promise.all([1, 2].map(() => startDriftwood({ settings })))));
  const [first, second] = instances;
  const detectors: Detector[] = [];
  while (detectors.length < 4)
    detectors.push(await first.api('POST', '/app/detectors', configOn(`${prefix}-source`)));
  await Promise.all(detectors.map(({ id }) => first.api('POST', `/app/detectors/${id}/start`)));
  const runs = () => store.runs.liveOf(detectors.map(({ id }) => id));
  const allCurrent = () => Promise.all(detectors.map((detector) => untilCurrent(store, detector)));
  const untilEachHolds = (count: number) =>
    until(async () => {
      const runners = (await runs()).map((run) => run?.lease?.instance);
      return runners.every(
        (runner) => runner && runners.filter((other) => other === runner).length === count,
      );
    });

  await untilEachHolds(2);
  await allCurrent();
  const before = await runs();
  first.pause();
  await untilEachHolds(4);
  await allCurrent();
  first.resume();
  await untilEachHolds(2);
  await allCurrent();
  await second.kill();
  await untilEachHolds(4);
  await allCurrent();
  await Promise.all(detectors.map(({ id }) => first.api('POST', `/app/detectors/${id}/stop`)));

  // What a stale runner would send for the last intervals, had it read other data.
  const [detector, { token, targets }, { cursor = 0 }] = [detectors[0], before[0]!, (await runs())[0]!];
  const { series, buckets } = store.results.defaults;
  const destination = {
    token,
    series: series.member(targets[series.alias]),
    buckets: buckets.member(targets[buckets.alias]),
  };
  const provenance = {
    schema_version: 7,
    detector_id: detector.id,
    execution_start_time: 0,
    execution_end_time: 0,
  };
  const writer = new ResultWriter();
  for (const result of await undisturbed(store, detector, cursor - 2000, cursor))
    writer.add(result, provenance, destination);
  await writer.drain();
  await store.results.refresh(detector);

  for (const each of detectors) await expectUndisturbed(store, each);
}, 240_000);
