import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Detector } from '../../common/detector';
import { intervalStart, MINUTE, SECOND } from '../../common/duration';
import type { Run } from '../../common/run';
import { Random } from '../../server/engine/random';
import { SourceFilling } from '../../server/jobs/runs/faults';
import { newRun } from '../../server/jobs/runs/transitions';
import { conditionsOf } from '../../server/jobs/session/conditions';
import { Model } from '../../server/jobs/session/model';
import { progressOf } from '../../server/jobs/session/progress';
import { StoredShelf } from '../../server/jobs/session/stored_shelf';
import { acceptLoss, requireWitness } from '../../server/jobs/session/witness';
import {
  addDetector,
  builtWorker,
  configOn,
  createSource,
  detectorOf,
  readings,
  startJobs,
  storeAt,
  untilCurrent,
  untilRun,
  type Instance,
} from '../support/jobs';
import { expectUndisturbed } from '../support/undisturbed';
import { deleteIndices, indexDocuments, opensearch, uniqueName } from '../support/opensearch';
import { FAULTS, startProxy } from '../support/proxy';
import { scratchFolder } from '../support/scratch';
import { until } from '../support/until';

const stem = uniqueName('faults');
const began = intervalStart(Date.now(), SECOND);
const data = () =>
  readings({
    from: began - 2 * MINUTE,
    to: began + 6 * MINUTE,
    hosts: 2,
    factor: (time) => (time % 37_000 === 0 ? 1 + (time - began + 3 * MINUTE) / MINUTE : 1),
  });

interface Scene extends Instance {
  prefix: string;
  detector: Detector;
}

/** Runs a detector through a disturbance, after which its results must be those of an undisturbed run. */
async function survives(
  disturb: (scene: Scene) => Promise<void>,
  options: Parameters<typeof startJobs>[1] & { source?: string } = {},
): Promise<void> {
  const prefix = uniqueName(stem.slice(5));
  const instance = startJobs(prefix, options);
  try {
    const detector = await addDetector(
      instance.store,
      configOn(options.source ?? `${stem}-source`, {}, ['host']),
    );
    await instance.jobs.start(detector);
    await untilRun(instance.store, detector, (run) => run.state === 'RUNNING');
    await disturb({ ...instance, prefix, detector });
    await untilCurrent(instance.store, detector);
    await instance.jobs.stop(detector);
    await expectUndisturbed(instance.store, detector);
  } finally {
    await instance.jobs.shutDown();
  }
}

beforeAll(() => createSource(`${stem}-source`, data()));
afterAll(() => deleteIndices(`${stem}*`));

test.concurrent('429s, time-outs, lost replies, failed shards and half-written bulks', async () => {
  const proxy = await startProxy();
  const random = new Random(1);
  const injected = new Map(Object.keys(FAULTS).map((name) => [name, 0]));
  await survives(
    async ({ jobs }) => {
      proxy.intercept = async (request) => {
        const isData = request.path.includes('_bulk') || request.path.includes('-source/');
        if (random.next() > (isData ? 0.4 : 0.05)) return undefined;
        const [name] = [...injected].sort((a, b) => a[1] - b[1])[random.below(3)];
        const answer = await FAULTS[name as keyof typeof FAULTS](request);
        if (answer) injected.set(name, injected.get(name)! + 1);
        return answer;
      };
      await until(() => Math.min(...injected.values()) >= 3, { timeoutMs: 90_000 });
      proxy.intercept = undefined;
      expect((await jobs.stats())[0].counters.round_failures).toBeGreaterThan(0);
    },
    { url: proxy.url },
  ).finally(proxy.close);
});

test.concurrent.each(['results', 'state'])('a write block on the %s index', (name) =>
  survives(async ({ jobs, prefix, detector }) => {
    await opensearch('PUT', `/${prefix}-${name}/_settings`, { 'index.blocks.write': true });
    await until(async () =>
      (await jobs.profile(detector)).diagnosis?.remedy.includes('Lift the write block'),
    );
    await opensearch('PUT', `/${prefix}-${name}/_settings`, { 'index.blocks.write': false });
  }),
);

test.concurrent('a worker that crashes', async () => {
  const folder = scratchFolder();
  const [workerScript, trigger] = [join(folder, 'worker.js'), join(folder, 'crash')];
  writeFileSync(
    workerScript,
    `const fs = require('fs');
     require(${JSON.stringify(builtWorker())});
     require('worker_threads').parentPort.on('message', (message) => {
       if (!('result' in message) || !fs.existsSync(${JSON.stringify(trigger)})) return;
       fs.rmSync(${JSON.stringify(trigger)});
       throw new Error('out of luck');
     });`,
  );
  await survives(
    async ({ log }) => {
      writeFileSync(trigger, '');
      await until(() => !existsSync(trigger) && log.some((line) => line.includes('out of luck')));
    },
    { workerScript },
  );
});

test.concurrent.each(['head', 'model'])(
  'a corrupt checkpoint %s with no sound snapshot is reported, and the model retrained',
  (part) =>
    survives(async ({ jobs, store, prefix, detector }) => {
      await jobs.stop(detector);
      await opensearch('POST', `/${prefix}-checkpoints/_refresh`);
      const { key } = (await store.runs.live(detector.id))!.checkpoint!;
      await opensearch('POST', `/${prefix}-checkpoints/_update_by_query?refresh=true&conflicts=proceed`, {
        query: { bool: { [part === 'head' ? 'must' : 'must_not']: { term: { key } } } },
        script: { source: 'ctx._source.data = "AAAA" + ctx._source.data' },
      });
      await jobs.start(detector);
      const reported = (run: Run) =>
        run.warnings.some(({ kind, message }) => kind === 'checkpoint' && /damaged/.test(message));
      await untilRun(store, detector, reported);
      await until(async () => (await jobs.stats())[0].counters.corrupt_checkpoints === 1);
    }),
);

test.concurrent('the source index is deleted, made again empty, and filled bit by bit', async () => {
  const source = `${stem}-again`;
  const documents = [...data()];
  await createSource(source, documents);
  await survives(
    async ({ store, detector }) => {
      const untilFault = (kind: string) => untilRun(store, detector, (run) => run.error?.kind === kind);
      await deleteIndices(source);
      await untilFault('source_missing');
      await createSource(source, []);
      await untilFault('source_filling');
      // Together longer than the time for which the count must stand still.
      for (const part of [0, 1, 2]) {
        await sleep(part && 3 * SECOND);
        await indexDocuments(
          source,
          documents.filter((_, i) => i % 3 === part),
        );
      }
    },
    { source },
  );
});

test.concurrent(
  'the source is replaced between two rounds, and filled in the order of time with a pause',
  async () => {
    const source = `${stem}-swapped`;
    const documents = [...data()] as Array<{ time: number }>;
    await Promise.all([createSource(`${source}-1`, documents), createSource(`${source}-2`, [])]);
    await opensearch('PUT', `/${source}-1/_alias/${source}`);
    await survives(
      async ({ store, detector }) => {
        const actions = [
          { remove: { index: `${source}-1`, alias: source } },
          { add: { index: `${source}-2`, alias: source } },
        ];
        await opensearch('POST', '/_aliases', { actions });
        const { cursor = 0 } = await untilRun(store, detector, (run) => run.error?.kind === 'source_filling');
        await indexDocuments(
          `${source}-2`,
          documents.filter(({ time }) => time < cursor + SECOND),
        );
        // Longer than the time for which a whole source must stand still, and than the pause between two tries.
        await sleep(9 * SECOND);
        expect((await store.runs.live(detector.id))?.cursor).toBe(cursor);
        await indexDocuments(
          `${source}-2`,
          documents.filter(({ time }) => time >= cursor + SECOND),
        );
      },
      { source },
    );
  },
);

test.concurrent(
  'a source that is replaced for good is scored from its first whole interval, and not waited for twice',
  async () => {
    const store = storeAt(`${stem}-unused`);
    const index = `${stem}-new`;
    await createSource(index, readings({ from: 20 * MINUTE + 30 * SECOND, to: 30 * MINUTE }));
    const detector = detectorOf(configOn(index, { interval_ms: MINUTE }));
    const shelf = new StoredShelf(store.blobs, { detector_id: detector.id, run: 'run', token: 1 });
    const model = Model.create(shelf, await conditionsOf(store, detector, 1), Infinity);
    const run = newRun(detector, 'live');
    const witness = { start: 6 * MINUTE, end: 10 * MINUTE, documents: 240 };
    const work: any = {
      store,
      source: store.cluster,
      detector,
      run,
      model,
      progress: { ...progressOf(run), witness },
    };
    model.engine.skip(witness.end);
    const read = () => requireWitness(work, 25 * MINUTE, 25 * MINUTE - 1);
    await expect(read()).rejects.toThrow(SourceFilling);
    await acceptLoss(work, { start: witness.end, end: 25 * MINUTE });
    expect(model.engine.cursor).toBe(21 * MINUTE);
    expect(work.progress.warnings).toMatchObject([{ message: expect.stringContaining('11 minutes') }]);
    work.progress.witness = witness;
    await read();
    expect(work.progress.witness).toEqual({ start: 21 * MINUTE, end: 25 * MINUTE, documents: 240 });
  },
);

test.concurrent('the source index is deleted, and a full one takes its alias', async () => {
  const source = `${stem}-alias`;
  await Promise.all([1, 2].map((number) => createSource(`${source}-${number}`, data())));
  await opensearch('PUT', `/${source}-1/_alias/${source}`);
  await survives(
    async ({ store, detector }) => {
      await deleteIndices(`${source}-1`);
      await untilRun(store, detector, (run) => run.error?.kind === 'source_missing');
      await opensearch('PUT', `/${source}-2/_alias/${source}`);
    },
    { source },
  );
});
