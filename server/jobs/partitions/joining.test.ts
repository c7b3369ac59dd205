import { isOutgrown } from './joining';

const sizing = { partition_entities: 100, max_partitions: 8 };
const modelsOf = (counts: number[], leftOut = 0) =>
  counts.map((model_count, p) => ({
    model_count,
    bytes: 0,
    active_models: 0,
    entities_left_out: p === 0 ? leftOut : 0,
  }));

test.each<[string, number[], number, boolean]>([
  ['as it was divided', [90, 90, 90, 90], 0, false],
  ['a little larger', [120, 120, 120, 120], 0, false],
  ['a little smaller', [60, 60, 60, 60], 0, false],
  ['half as large again', [140, 140, 140, 140], 0, true],
  ['half the size', [45, 45, 45, 45], 0, true],
  ['all new names in one range', [205, 90, 90, 90], 0, true],
  ['one has used up its room', [120, 95, 90, 90], 3, true],
  ['all have used up their room', [120, 118, 120, 119], 3, false],
  ['full from the start', [90, 90, 90, 90], 3, false],
])('%s', (_, counts, leftOut, expected) => {
  expect(isOutgrown({ wanted: 4, sizes: [90, 90, 90, 90] }, modelsOf(counts, leftOut), sizing)).toBe(
    expected,
  );
});

test('max_partitions caps growth, and lowering it takes effect', () => {
  const division = { wanted: 2, sizes: [900, 900] };
  expect(isOutgrown(division, modelsOf([1500, 1500]), { ...sizing, max_partitions: 2 })).toBe(false);
  expect(isOutgrown(division, [], { ...sizing, max_partitions: 1 })).toBe(true);
});
