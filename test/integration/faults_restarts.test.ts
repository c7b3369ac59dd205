import { setTimeout as sleep } from 'node:timers/promises';
import type { Detector } from '../../common/detector';
import { HOUR, MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { startDriftwood } from '../support/driftwood';
import { configOn, createSource, readings, storeAt, untilCurrent, untilRun } from '../support/jobs';
import { withOwnNode } from '../support/needs';
import { expectUndisturbed } from '../support/undisturbed';
import { deleteIndices, startPrivateNode, uniqueName } from '../support/opensearch';
import { until } from '../support/until';

const factor = (time: number) => (time % 997_000 === 0 ? 3 : 1);

test.concurrent(
  'killed at random moments, a detector and a task end with the results of an unbroken run',
  async () => {
    const source = uniqueName('killed');
    const now = Date.now();
    await createSource(source, readings({ from: now - HOUR, to: now + 5 * MINUTE, hosts: 2, factor }));
    const driftwood = await startDriftwood({ settings: { workers: 1 } });
    try {
      const store = storeAt(driftwood.prefix);
      const detector = await driftwood.api<Detector>(
        'POST',
        '/app/detectors',
        configOn(source, {}, ['host']),
      );
      const path = `/app/detectors/${detector.id}`;
      await driftwood.api('POST', `${path}/start`);
      await driftwood.api('POST', `${path}/history`, { from: now - 2 * HOUR, until: now - 20 * MINUTE });
      const random = new Random(3);
      for (let kills = 0, cursor = 0; kills < 5; kills++) {
        cursor = (await untilRun(store, detector, (run) => (run.cursor ?? 0) > cursor)).cursor ?? 0;
        await sleep(random.below(300));
        await driftwood.kill();
        await driftwood.start();
      }
      await untilCurrent(store, detector);
      await driftwood.api('POST', `${path}/stop`);
      await expectUndisturbed(store, detector);
      const task = await until(async () =>
        (await store.runs.historical(detector.id)).find(({ state }) => state === 'FINISHED'),
      );
      await expectUndisturbed(store, detector, task);
    } finally {
      await driftwood.cleanUp();
      await deleteIndices(source);
    }
  },
);

withOwnNode(test.concurrent)(
  'the host outlives a restart of OpenSearch, and the detector resumes unaided',
  async () => {
    const node = await startPrivateNode('512m');
    const driftwood = await startDriftwood({
      opensearch: node.url,
      settings: { workers: 1, lease_duration: '4s' },
    });
    try {
      const store = storeAt(driftwood.prefix, node.url);
      await createSource(
        'source',
        readings({ from: Date.now() - 2 * MINUTE, to: Date.now() + 5 * MINUTE, factor }),
        node.url,
      );
      const detector = await driftwood.api<Detector>('POST', '/app/detectors', configOn('source'));
      await driftwood.api('POST', `/app/detectors/${detector.id}/start`);
      await untilCurrent(store, detector);
      await node.stop();
      await node.start();
      await untilCurrent(store, detector);
      await driftwood.api('POST', `/app/detectors/${detector.id}/stop`);
      await expectUndisturbed(store, detector);
    } finally {
      await driftwood.kill();
      await node.stop();
    }
  },
  240_000,
);
