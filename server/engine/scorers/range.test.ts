import { HOUR } from '../../../common/duration';
import { RangeScorer } from './range';

const intervalOf = (value: number, precision = 1): any => ({
  residuals: [{ value, baseline: 50, offset: precision * (value - 50), precision }],
  peaks: [10],
});

test('a value beyond all that is known counts, unless it is an average of too few events to tell', () => {
  const settings = { intervalMs: HOUR, shingleSize: 8, features: [{ direction: 'both' as const }] };
  const scorer = new RangeScorer(settings, { margin: 0.05, width: 3 });
  for (let i = 0; i < 300; i++) scorer.learn(intervalOf(i % 100));
  const measured = [intervalOf(100), intervalOf(150), intervalOf(150, 0.4), intervalOf(400, 0.4)];
  expect(measured.map((interval) => scorer.measure(interval, 0))).toEqual([0, 100, 0, 140]);
});
