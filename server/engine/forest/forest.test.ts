import fc from 'fast-check';
import { checkpointOf, decodeForest, massOf } from '../../../test/support/decode_forest';
import { ByteReader, ByteWriter, CheckpointError } from '../state/bytes';
import { Random } from '../random';
import { Forest, ForestSettings } from './forest';

const SETTINGS = { features: 1, shingleSize: 8, seed: 1 };

function shinglesOf(
  { features, shingleSize, seed }: ForestSettings,
  count: number,
  draw = (random: Random, _at: number) => random.normal(),
) {
  const random = new Random(seed);
  const values = Float64Array.from({ length: (count + shingleSize) * features }, (_, at) => draw(random, at));
  return Array.from({ length: count }, (_, i) => values.subarray(i * features, (i + shingleSize) * features));
}

function run(forest: Forest, shingles: ArrayLike<number>[]): number[] {
  return shingles.map((shingle) => {
    const score = forest.score(shingle);
    forest.learn(shingle);
    return score;
  });
}

function trained(settings: ForestSettings, shingles: ArrayLike<number>[]): Forest {
  const forest = new Forest(settings);
  for (const shingle of shingles) forest.learn(shingle);
  return forest;
}

const copyOf = (forest: Forest) => Forest.restore(new ByteReader(checkpointOf(forest)));
const fingerprint = (forest: Forest) => Buffer.from(checkpointOf(forest)).toString('base64');

describe('answers', () => {
  test('a spike scores high, and is attributed to its position', () => {
    const settings = { ...SETTINGS, features: 5 };
    const shingles = shinglesOf(settings, 1001);
    const forest = trained(settings, shingles.slice(0, 1000));
    const spike = shingles[1000].with(37, 40);
    expect(forest.score(shingles[1000])).toBeLessThan(1);
    expect(forest.score(spike)).toBeGreaterThan(2);
    expect(forest.attribute(spike)[37] / forest.score(spike)).toBeGreaterThan(0.9);
  });

  test('the expected value continues a wave', () => {
    const shingles = shinglesOf(SETTINGS, 1050, (random, at) => 5 * Math.sin(at / 4) + 0.1 * random.normal());
    const forest = trained(SETTINGS, shingles.slice(0, 1000));
    for (const shingle of shingles.slice(1000)) {
      expect(Math.abs(forest.impute(shingle.with(7, 50), [7])[7] - shingle[7])).toBeLessThan(0.5);
    }
  });

  test('with nothing to go by, the expected value is typical and not extreme', () => {
    const single = { ...SETTINGS, shingleSize: 1 };
    expect(Math.abs(trained(single, shinglesOf(single, 1000)).impute([9], [0])[0])).toBeLessThan(0.5);
    const sparse = shinglesOf(SETTINGS, 1000, (random) => (random.next() < 0.1 ? 4 : 0));
    expect(trained(SETTINGS, sparse).impute([0, 0, 0, 0, 0, 0, 0, 9], [7])[7]).toBe(0);
  });

  test('a constant scores 0.5, and the first departure from it the most that 256 samples allow', () => {
    const forest = trained(
      SETTINGS,
      shinglesOf(SETTINGS, 600, () => 2),
    );
    expect(forest.score(Array(8).fill(2))).toBeCloseTo(0.5);
    expect(forest.score(Array(8).fill(2).with(7, 3))).toBeCloseTo(Math.log2(257));
  });

  test('an empty forest has no opinion', () => {
    const forest = copyOf(new Forest({ ...SETTINGS, shingleSize: 2 }));
    expect(forest.score([1, 2])).toBe(0);
    expect([...forest.attribute([1, 2])]).toEqual([0, 0]);
    expect([...forest.impute([1, 2], [1])]).toEqual([1, 2]);
  });

  test('bad settings and shingles are refused', () => {
    expect(() => new Forest({ ...SETTINGS, features: 11 })).toThrow('1 to 10 features');
    expect(() => new Forest({ ...SETTINGS, shingleSize: 0 })).toThrow('shingle size of 1 to 128');
    expect(() => new Forest({ ...SETTINGS, timeDecay: NaN })).toThrow('time decay of 0 to 1');
    expect(() => new Forest(SETTINGS).learn([1])).toThrow('shingle of 8 values, got 1');
    expect(() => new Forest(SETTINGS).impute(Array(8).fill(0), [8])).toThrow('no position 8');
  });
});

describe('state', () => {
  test('questions, checkpoints and other forests in between change no result', () => {
    const settings = fc.record({
      features: fc.integer({ min: 1, max: 6 }),
      shingleSize: fc.constantFrom(1, 4, 8),
      seed: fc.nat(),
      timeDecay: fc.constantFrom(1 / 2560, 1 / 300),
    });
    const property = fc.property(settings, fc.boolean(), (settings, sparse) => {
      const shingles = shinglesOf(settings, 1500, (random) =>
        sparse ? +(random.next() < 0.1) : random.normal(),
      );
      const unbroken = new Forest(settings);
      const expected = run(unbroken, shingles);

      const random = new Random(settings.seed);
      const other = new Forest({ ...SETTINGS, shingleSize: 3 });
      let forest = new Forest(settings);
      const interruptions = [
        () => (forest = copyOf(forest)),
        () => checkpointOf(forest),
        () => forest.score(shingles[0]),
        () => forest.attribute(shingles[1]),
        () => forest.impute(shingles[2], [0]),
        ...Array(20).fill(() => other.learn([random.next(), 1, 2])),
      ];
      const scores = shingles.map((shingle) => {
        interruptions[random.below(100)]?.();
        const score = forest.score(shingle);
        interruptions[random.below(100)]?.();
        forest.learn(shingle);
        return score;
      });
      expect(scores).toEqual(expected);
      expect(fingerprint(forest)).toBe(fingerprint(unbroken));
      expect(forest.updates).toBe(1500);
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });

  test('shingles that outgrow the ring cost their oldest samples, also across a restore', () => {
    const settings = { features: 1, shingleSize: 128, seed: 1, timeDecay: 0 };
    const apart = shinglesOf(settings, 1100 * 128).filter((_, i) => i % 128 === 0);
    const forest = trained(settings, apart.slice(0, 430));
    const copy = copyOf(forest);
    expect(run(copy, apart.slice(430))).toEqual(run(forest, apart.slice(430)));
    expect(forest.bytes).toBeLessThan(350_000);
    expect(Math.min(...decodeForest(forest).map(massOf))).toBeGreaterThan(150);
    expect(forest.score(apart[0].map((value) => value + 10))).toBeGreaterThan(4);
  });

  test('a forest damaged under a valid checksum is refused, or else stays usable', () => {
    const shingles = shinglesOf(SETTINGS, 60, (random) => random.below(2));
    const intact = checkpointOf(trained(SETTINGS, shingles));
    const random = new Random(1);
    let refused = 0;
    for (let i = 0; i < 300; i++) {
      const reader = new ByteReader(intact);
      const writer = new ByteWriter().uint(reader.uint()).uint(reader.uint()).uint(reader.uint());
      writer.f64(reader.f64()).uint(reader.uint()).f64(reader.f64());
      const trees = reader.bytes();
      writer.bytes(i % 10 ? trees.with(random.below(trees.length), random.below(256)) : trees.subarray(0, i));
      try {
        expect(
          run(Forest.restore(new ByteReader(writer.finish())), shingles.slice(0, 5)).every(Number.isFinite),
        ).toBe(true);
      } catch (error) {
        expect(error).toBeInstanceOf(CheckpointError);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(100);
  });
});

describe('memory', () => {
  test('it follows the number of distinct samples', () => {
    expect(new Forest(SETTINGS).bytes).toBeLessThan(3000);
    expect(trained(SETTINGS, shinglesOf(SETTINGS, 30)).bytes).toBeLessThan(15_000);
    expect(
      trained(
        SETTINGS,
        shinglesOf(SETTINGS, 5000, () => 1),
      ).bytes,
    ).toBeLessThan(5000);
    const sparse = shinglesOf(SETTINGS, 5000, (random) => +(random.next() < 0.05));
    expect(trained(SETTINGS, sparse).bytes).toBeLessThan(35_000);
  });

  test('it levels off, and shrinks again when a series goes flat', () => {
    const forest = trained({ ...SETTINGS, timeDecay: 1 / 500 }, shinglesOf(SETTINGS, 20_000));
    expect(forest.bytes).toBeLessThan(90_000);
    expect(checkpointOf(forest).length).toBeLessThan(50_000);
    for (let i = 0; i < 8000; i++) forest.learn(Array(8).fill(0));
    expect(forest.bytes).toBeLessThan(6000);
  });

  test('thousands of forests, released or forgotten, leave the others intact', () => {
    const shingles = shinglesOf(SETTINGS, 300);
    const kept = trained(SETTINGS, shingles);
    const before = fingerprint(kept);
    for (let seed = 0; seed < 5000; seed++) {
      const forest = trained({ ...SETTINGS, seed }, shingles.slice(0, 3));
      if (seed % 2) forest.release();
    }
    expect(fingerprint(kept)).toBe(before);
    kept.release();
    kept.release();
    expect(kept.bytes).toBeLessThan(1000);
    expect(() => kept.score(shingles[0])).toThrow('released');
  });
});
