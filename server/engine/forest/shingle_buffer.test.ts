import { ShingleBuffer } from './shingle_buffer';

/** Each point is the number of its turn. */
function shingleAt(now: number, added: number[], size = 6) {
  const buffer = new ShingleBuffer(size, 1);
  for (const turn of added) buffer.add(turn, [turn], [turn]);
  return buffer.fill(now, [now]) ? [...buffer.shingle] : undefined;
}

test.each([
  ['nothing', [1, 2, 3, 4, 5, 6, 7, 8, 9], [5, 6, 7, 8, 9, 10]],
  ['one point, from the one before', [5, 6, 8, 9], [5, 6, 6, 8, 9, 10]],
  ['two in a row, each from its nearest', [5, 8, 9], [5, 5, 8, 8, 9, 10]],
  ['the oldest, from before the shingle', [4, 6, 7, 8, 9], [4, 6, 7, 8, 9, 10]],
  ['the oldest two, from two steps on', [7, 8, 9], [7, 7, 7, 8, 9, 10]],
  ['the latest two, also from the current point', [5, 6, 7], [5, 6, 7, 7, 10, 10]],
  ['no more than two', [5, 7], undefined],
  ['nothing from stale points', [-2, -1, 0, 1, 2], undefined],
])('fills %s', (_, added, shingle) => {
  expect(shingleAt(10, added)).toEqual(shingle);
});

test('a shingle of one is the current point', () => {
  expect(shingleAt(10, [], 1)).toEqual([10]);
});
