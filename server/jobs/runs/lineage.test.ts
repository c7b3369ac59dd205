import { HOUR, MINUTE } from '../../../common/duration';
import { NO_DATA } from '../../../common/run';
import { descended, isAncestor, isSnapshotDue, withSnapshot } from './lineage';

const progress = (cursor: number, rest: object = {}): any => ({
  cursor,
  counts: { ...NO_DATA, bucket_count: cursor },
  ...rest,
});

test('a model does not descend from what a revert left behind, until it goes back there', () => {
  const now = progress(1);
  const parts: any[] = [];
  const take = () => {
    now.lineage = withSnapshot(now, 'key', parts.length + 1, 0);
    parts[now.lineage.last] = { checkpoint: { key: 'key' }, abandoned: now.lineage.abandoned };
  };
  const revert = (number?: number) =>
    (now.lineage = descended(now, number ? { number, part: parts[number] } : undefined));
  const ancestors = () => [1, 2, 3, 4, 5].filter((n) => n <= now.lineage.last && isAncestor(now.lineage, n));
  [1, 2, 3].forEach(take);
  revert(1);
  take();
  expect(ancestors()).toEqual([1, 4]);
  revert(3);
  take();
  expect(ancestors()).toEqual([1, 2, 3, 5]);
  revert();
  expect(ancestors()).toEqual([]);
});

test.each<[string, boolean, number | undefined, boolean, object, number]>([
  ['at a checkpoint after 4 hours', true, undefined, true, {}, 4 * HOUR],
  ['before 3 hours', false, undefined, true, {}, 3 * HOUR - 1],
  ['between checkpoints', false, undefined, false, {}, 9 * HOUR],
  ['between checkpoints, by its own interval', true, HOUR, false, {}, HOUR],
  ['before its own interval', false, HOUR, true, {}, 59 * MINUTE],
  ['while it trains', false, HOUR, true, { backlog: {} }, 9 * HOUR],
  ['with nothing new', false, HOUR, true, progress(1), 9 * HOUR],
])('a snapshot %s is due: %s', (_, due, interval_ms, saves, rest, age) => {
  const lineage = withSnapshot(progress(1), 'key', 1, 0);
  const detector: any = { id: 'any', snapshots: { interval_ms } };
  expect(isSnapshotDue(detector, progress(2, { lineage, ...rest }), saves, age)).toBe(due);
});
