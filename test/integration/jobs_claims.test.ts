/** A request and the scheduler's poll can both go for the same run. Neither may wait for the other's runner. */
import { newRun, started } from '../../server/jobs/runs/transitions';
import { liveKey } from '../../server/store/runs';
import { addDetector, configOn, startJobs, untilRun, type Instance } from '../support/jobs';
import { deleteIndices, uniqueName } from '../support/opensearch';
import { until } from '../support/until';

const prefix = uniqueName('claims');
let jobs: Instance['jobs'];
let store: Instance['store'];

beforeAll(() => void ({ jobs, store } = startJobs(prefix)));
afterEach(() => jest.restoreAllMocks());
afterAll(async () => {
  await jobs.shutDown();
  await deleteIndices(`${prefix}*`);
});

/** The next change of a run is written, and its reply waits for `meanwhile`. */
function delayNextReply(meanwhile: () => Promise<unknown>): void {
  const update = store.runs.update.bind(store.runs);
  jest.spyOn(store.runs, 'update').mockImplementationOnce(async (...args) => {
    const run = await update(...args);
    await meanwhile();
    return run;
  });
}

test('a request is answered when the poll has taken its run first', async () => {
  const detector = await addDetector(store, configOn(undefined));
  delayNextReply(() => untilRun(store, detector, (run) => run.model));
  expect(await jobs.open(detector)).toMatchObject({ open: true });
  await jobs.stop(detector);
  expect(await store.runs.live(detector.id)).not.toHaveProperty('lease');
});

test('a run that is started while the poll waits for its list makes an instance hand over nothing', async () => {
  const [settled, added] = await Promise.all([1, 2].map(() => addDetector(store, configOn(undefined))));
  await jobs.open(settled);
  const leases = [(await untilRun(store, settled, (run) => run.model)).lease];
  const active = store.runs.active.bind(store.runs);
  const polls = jest.spyOn(store.runs, 'active').mockImplementationOnce(async () => {
    const listed = await active();
    await jobs.open(added);
    await jobs.flush(added);
    leases.push((await store.runs.live(added.id))?.lease);
    return listed;
  });
  await until(() => polls.mock.calls.length > 1);
  await Promise.all([settled, added].map((detector) => jobs.flush(detector)));
  expect((await store.runs.liveOf([settled.id, added.id])).map((run) => run?.lease)).toEqual(leases);
  await Promise.all([settled, added].map((detector) => jobs.stop(detector)));
});

test('the poll goes on when a request has taken one of its runs first', async () => {
  const polls = jest.spyOn(store.runs, 'active').mockResolvedValue([]);
  await until(() => polls.mock.calls.length > 0);
  const detectors = await Promise.all([1, 2, 3].map(() => addDetector(store, configOn(undefined))));
  for (const detector of detectors) {
    await store.runs.update(liveKey(detector.id), () =>
      started(newRun(detector, 'live'), detector, undefined),
    );
  }
  // While the poll takes the first, a flush takes the second.
  delayNextReply(() => jobs.flush(detectors[1]));
  polls.mockResolvedValue(detectors.map(({ id }) => ({ key: liveKey(id), kind: 'live', signal: 1 })));
  await untilRun(store, detectors[2], (run) => run.lease);
  for (const { id } of detectors) expect(await store.runs.live(id)).toHaveProperty('lease');
});
