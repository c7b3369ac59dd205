import fc from 'fast-check';
import { decodeForest, leavesOf, massOf, Subtree, unitsFor } from '../../../test/support/decode_forest';
import { Random } from '../random';
import { Forest } from './forest';

const SOURCES: Record<string, (random: Random, step: number) => number> = {
  normal: (random) => random.normal(),
  heavyTailed: (random) => random.normal() / random.next() ** 2,
  sparse: (random) => (random.next() < 0.05 ? 1 + random.below(2) : 0),
  constant: () => 3,
  ramp: (_, step) => step / 8 - 60,
  extreme: (random) => [-1e300, Infinity, NaN, 127.99][random.below(4)],
};

interface Case {
  features: number;
  shingleSize: number;
  updates: number;
  seed: number;
  timeDecay: number;
  source: string;
  gapChance: number;
}

const cases = fc.record<Case>({
  features: fc.integer({ min: 1, max: 10 }),
  shingleSize: fc.constantFrom(1, 2, 3, 8),
  updates: fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 200, max: 1200 })),
  seed: fc.nat(),
  timeDecay: fc.constantFrom(0, 1 / 2560, 1 / 100, 1),
  source: fc.constantFrom(...Object.keys(SOURCES)),
  gapChance: fc.constantFrom(0, 0.2),
});

function grow({ updates, source, gapChance, ...settings }: Case) {
  const { features, shingleSize, seed } = settings;
  const units = unitsFor(features * shingleSize);
  const limit = 128 * units - 1;
  const round = (value: number) => Math.max(-limit, Math.min(limit, Math.round(value * units) || 0)) / units;
  const random = new Random(seed);
  const values: number[] = [];
  const next = (): number[] => {
    const steps = values.length === 0 || random.next() < gapChance ? shingleSize + 1 : 1;
    for (let i = 0; i < steps * features; i++) values.push(SOURCES[source](random, values.length / features));
    return values.slice(-features * shingleSize);
  };
  const forest = new Forest(settings);
  const learned: number[][] = [];
  for (let i = 0; i < updates; i++) {
    const shingle = next();
    if (random.next() < 0.5) forest.score(shingle);
    forest.learn(shingle);
    learned.push(shingle.map(round));
  }
  const spike = next().map((value, d) => (d === 0 ? value + 20 : value));
  return { forest, learned, queries: [next(), learned[updates - 1], spike].map((query) => query.map(round)) };
}

/** The definition, with every box computed afresh from the points under it. */
function attributeByDefinition(trees: Subtree[], query: number[]): number[] {
  const shares = query.map(() => 0);
  for (const root of trees) {
    const total = massOf(root);
    let reach = Math.log2(total + 1) / trees.length;
    for (let node = root, depth = 0; ; depth++) {
      const low = query.map(() => Infinity);
      const high = query.map(() => -Infinity);
      for (const { point } of leavesOf(node)) {
        for (let d = 0; d < query.length; d++) {
          low[d] = Math.min(low[d], point[d]);
          high[d] = Math.max(high[d], point[d]);
        }
      }
      const gaps = query.map((value, d) => Math.max(0, low[d] - value, value - high[d]));
      const stretched = gaps.reduce((sum, gap, d) => sum + gap + high[d] - low[d], 0);
      if (stretched === 0) {
        const repeat = (1 - massOf(node) / (2 * total)) / (depth + Math.log2(massOf(node) + 1));
        query.forEach((_, d) => (shares[d] += (reach * repeat) / query.length));
        break;
      }
      gaps.forEach((gap, d) => (shares[d] += (reach * gap) / stretched / (depth + 1)));
      reach *= 1 - gaps.reduce((a, b) => a + b) / stretched;
      if ('point' in node) break;
      node = query[node.dimension] <= node.cut ? node.left : node.right;
    }
  }
  return shares;
}

function separates(node: Subtree): boolean {
  return (
    'point' in node ||
    (leavesOf(node.left).every(({ point }) => point[node.dimension] <= node.cut) &&
      leavesOf(node.right).every(({ point }) => point[node.dimension] > node.cut) &&
      separates(node.left) &&
      separates(node.right))
  );
}

/** The samples nearest in the known positions, of those that the known positions lead to. */
function neighbours(root: Subtree, query: number[], unknown: number[]): number[][] {
  const reached = (node: Subtree): number[][] => {
    if ('point' in node) return [node.point];
    if (unknown.includes(node.dimension)) return [...reached(node.left), ...reached(node.right)];
    return reached(query[node.dimension] <= node.cut ? node.left : node.right);
  };
  const points = reached(root);
  const distances = points.map((point) =>
    point.reduce((sum, value, d) => sum + (unknown.includes(d) ? 0 : Math.abs(value - query[d])), 0),
  );
  const least = Math.min(...distances);
  return points.filter((_, i) => distances[i] === least);
}

function check(testCase: Case): void {
  const { forest, learned, queries } = grow(testCase);
  const unknown = [...new Set([queries[0].length - 1, testCase.seed % queries[0].length])];
  const answers = queries.map((query) => ({
    score: forest.score(query),
    shares: forest.attribute(query),
    imputed: forest.impute(query, unknown),
  }));

  const trees = decodeForest(forest);
  expect(trees.map(massOf)).toEqual(Array(50).fill(Math.min(testCase.updates, 256)));
  expect(trees.every(separates)).toBe(true);
  const counts = new Map<string, number>();
  for (const point of learned) counts.set(`${point}`, (counts.get(`${point}`) ?? 0) + 1);
  const probed = trees.slice(0, 3).flatMap(leavesOf);
  expect(probed.filter(({ point, mass }) => mass > (counts.get(`${point}`) ?? 0))).toEqual([]);

  queries.forEach((query, q) => {
    const { score, shares, imputed } = answers[q];
    const defined = attributeByDefinition(trees, query);
    expect(score).toBeCloseTo(
      defined.reduce((a, b) => a + b),
      4,
    );
    expect(Math.max(...defined.map((share, d) => Math.abs(share - shares[d])))).toBeLessThan(1e-4);

    const nearest = trees.map((root) => neighbours(root, query, unknown));
    for (const d of unknown) {
      const median = (pick: (...values: number[]) => number) =>
        nearest.map((points) => pick(...points.map((point) => point[d]))).sort((a, b) => a - b)[25];
      expect(imputed[d]).toBeGreaterThanOrEqual(median(Math.min));
      expect(imputed[d]).toBeLessThanOrEqual(median(Math.max));
    }
    expect(query.every((value, d) => unknown.includes(d) || value === imputed[d])).toBe(true);
  });
}

test('trees, scores, attribution and expected values agree with brute force', () => {
  fc.assert(fc.property(cases, check), { seed: 1, numRuns: 50 });
});

test.each([
  [1, 8, 1500, 'normal'],
  [5, 8, 1500, 'normal'],
  [1, 128, 300, 'sparse'],
  [5, 103, 30, 'extreme'],
  [10, 128, 30, 'heavyTailed'],
])(
  'so do %i features with a shingle of %i after %i updates (%s)',
  (features, shingleSize, updates, source) => {
    check({ features, shingleSize, updates, source, seed: 7, timeDecay: 1 / 400, gapChance: 0.01 });
  },
);
