import { MINUTE, SECOND } from '../../../common/duration';
import type { FaultKind } from '../../../common/run';
import { SourceFilling } from '../runs/faults';
import { RefillWatch } from './refill';

/** Whether the feed may go on at each try. A try is its time, the last fault, and the times of the documents. */
async function resumes(...tries: Array<[number, FaultKind | undefined, number[]]>): Promise<boolean[]> {
  const watch = new RefillWatch();
  const outcomes = [];
  for (const [time, kind, times] of tries) {
    const countBefore = async (end = Infinity) => times.filter((each) => each < end).length;
    const waits = (error: unknown) => (error instanceof SourceFilling ? false : Promise.reject(error));
    outcomes.push(await watch.check(kind, time, countBefore).then(() => true, waits));
  }
  return outcomes;
}

const [MISSING, FILLING] = ['source_missing', 'source_filling'] as const;

test('a source that was never missing is not waited for', async () => {
  expect(await resumes([1, undefined, []], [2, 'cluster_unavailable', []])).toEqual([true, true]);
});

test('past documents prolong the wait, also across another fault, and new ones do not', async () => {
  expect(
    await resumes(
      [10 * SECOND, MISSING, [1]],
      [20 * SECOND, 'cluster_unavailable', [1, 2]],
      [30 * SECOND, FILLING, [1, 2, 25 * SECOND]],
      [31 * SECOND, undefined, []],
    ),
  ).toEqual([false, false, true, true]);
});

test('a source that stays empty is read after 5 minutes', async () => {
  expect(await resumes([MINUTE, MISSING, []], [5 * MINUTE, FILLING, []], [6 * MINUTE, FILLING, []])).toEqual([
    false,
    false,
    true,
  ]);
});

test('a count that fails does not end the wait', async () => {
  const watch = new RefillWatch();
  await expect(watch.check(MISSING, 1, () => Promise.reject(new Error('no shard')))).rejects.toThrow(
    'no shard',
  );
  await expect(watch.check('cluster_unavailable', 2, async () => 0)).rejects.toThrow(SourceFilling);
});

test('a load that pauses is waited for, until it is whole or has stood still for 5 minutes', async () => {
  const outcomes = async (...tries: Array<[time: number, documents: number, isWhole: boolean]>) => {
    const watch = new RefillWatch();
    const all = [];
    for (const [time, documents, isWhole] of tries)
      all.push(
        await watch
          .check(
            FILLING,
            time,
            async () => documents,
            async () => isWhole,
          )
          .catch(() => 'waits'),
      );
    return all;
  };
  expect(
    await outcomes([0, 5, false], [4 * MINUTE, 5, false], [5 * MINUTE, 9, true], [6 * MINUTE, 9, true]),
  ).toEqual(['waits', 'waits', 'waits', undefined]);
  expect(
    await outcomes([0, 5, false], [4 * MINUTE, 6, false], [8 * MINUTE, 6, false], [9 * MINUTE, 6, false]),
  ).toEqual(['waits', 'waits', 'waits', 'short']);
});
