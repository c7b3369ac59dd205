import { decodeForest, Fork, leavesOf, massOf, Subtree } from '../../../test/support/decode_forest';
import { Random } from '../random';
import { Forest } from './forest';

const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;

/** The paper's definition of a tree, built from all its points at once. */
function buildAtOnce(points: number[][], random: Random): Subtree {
  const low = points[0].map((_, d) => Math.min(...points.map((point) => point[d])));
  const sides = low.map((value, d) => Math.max(...points.map((point) => point[d])) - value);
  let offset = random.next() * sides.reduce((a, b) => a + b);
  if (offset === 0) return { point: points[0], mass: points.length };
  let dimension = 0;
  while (offset >= sides[dimension]) offset -= sides[dimension++];
  const cut = low[dimension] + offset;
  const side = (left: boolean) =>
    buildAtOnce(
      points.filter((point) => point[dimension] <= cut === left),
      random,
    );
  return { dimension, cut, left: side(true), right: side(false) };
}

function forksOf(node: Subtree): Fork[] {
  return 'point' in node ? [] : [node, ...forksOf(node.left), ...forksOf(node.right)];
}

test('after thousands of inserts and deletes, trees are distributed like trees built at once', () => {
  const random = new Random(1);
  const trees = [1, 2, 3, 4].flatMap((seed) => {
    const forest = new Forest({ features: 3, shingleSize: 1, seed, timeDecay: 1 / 400 });
    for (let i = 0; i < 3000; i++) forest.learn([6 * random.normal(), 3 * random.next(), random.normal()]);
    return decodeForest(forest);
  });
  const built = trees.map((root) =>
    buildAtOnce(
      leavesOf(root).flatMap(({ point, mass }) => Array(mass).fill(point)),
      random,
    ),
  );
  const depth = (roots: Subtree[]) =>
    mean(roots.map((root) => forksOf(root).reduce((sum, fork) => sum + massOf(fork), 0) / 256));
  const share = (roots: Subtree[], d: number) =>
    mean(roots.flatMap(forksOf).map((fork) => +(fork.dimension === d)));

  expect(Math.abs(depth(trees) - depth(built))).toBeLessThan(0.25);
  for (const d of [0, 1, 2]) expect(Math.abs(share(trees, d) - share(built, d))).toBeLessThan(0.01);
});

/** Learns shingles that spell their own number, and returns the ages of all samples. */
function agesAfter(updates: number, timeDecay: number): number[] {
  const forest = new Forest({ features: 2, shingleSize: 1, seed: 3, timeDecay });
  for (let i = 0; i < updates; i++) forest.learn([i % 100, Math.floor(i / 100)]);
  return decodeForest(forest)
    .flatMap(leavesOf)
    .map(({ point }) => updates - 1 - point[0] - 100 * point[1]);
}

test.each([300, 1000])('the ages of samples are exponential with mean 1 / decay = %i', (recency) => {
  const ages = agesAfter(10_000, 1 / recency);
  expect(mean(ages) / recency).toBeCloseTo(1, 1);
  expect(mean(ages.map((age) => +(age > 2 * recency)))).toBeCloseTo(Math.exp(-2), 1);
});

test('without decay, all ages are equally likely', () => {
  const ages = agesAfter(4000, 0);
  for (const age of [500, 2000, 3744]) {
    expect(Math.abs(mean(ages.map((other) => +(other < age))) - age / 4000)).toBeLessThan(0.015);
  }
});

test('identical samples are evicted as often as others', () => {
  const forest = new Forest({ features: 1, shingleSize: 1, seed: 5, timeDecay: 1 / 500 });
  const random = new Random(5);
  const zeros = () =>
    mean(decodeForest(forest).map((root) => leavesOf(root).find(({ point }) => point[0] === 0)!.mass / 256));
  for (let i = 0; i < 4000; i++) forest.learn([i % 4 ? 0 : 1 + 100 * random.next()]);
  expect(Math.abs(zeros() - 0.75)).toBeLessThan(0.015);
  for (let i = 0; i < 500; i++) forest.learn([1 + 100 * random.next()]);
  expect(Math.abs(zeros() - 0.75 / Math.E)).toBeLessThan(0.015);
});
