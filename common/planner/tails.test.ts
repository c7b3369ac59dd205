import { Random } from '../../server/engine/random';
import { hasHeavyTail } from './tails';

type Draw = (random: Random, row: number) => number;
const logNormal = (random: Random, sigma: number) => 50 * Math.exp(sigma * random.normal());
const pareto: Draw = (random) => 900 / random.next() ** (1 / 1.3);

test.each<[string, boolean, number, Draw]>([
  ['sizes of unbounded variance', true, 6000, pareto],
  ['too few of them to tell', false, 1000, pareto],
  ['those among many zeros', false, 6000, (random, row) => (row % 2 ? 0 : pareto(random, row))],
  ['log-normal durations', false, 6000, (random) => logNormal(random, 0.7)],
  [
    'those with one fault',
    false,
    6000,
    (random, row) => logNormal(random, 0.4) * (row > 1190 && row < 1210 ? 99 : 1),
  ],
  ['a constant', false, 6000, () => 5],
])('%s: %s', (_, heavy, length, draw) => {
  for (let seed = 1; seed <= 20; seed++) {
    const random = new Random(seed);
    expect(hasHeavyTail({ values: Array.from({ length }, (_, row) => draw(random, row)) })).toBe(heavy);
  }
});
