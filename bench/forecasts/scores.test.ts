import { repeated, scaleOf, scoresOf } from './scores';

test('scores a forecast as worked out by hand', () => {
  expect(scaleOf([1, 5, 3, 3], 2)).toBe(2);
  const outcomes = [
    { actual: 10, value: 9, lower: 8, upper: 12 },
    { actual: 15, value: 12, lower: 10, upper: 14 },
  ];
  expect(scoresOf(outcomes, 2)).toEqual({ mase: 1, msis: 12, coverage: 0.5 });
  expect(repeated([1, 5, 3, 3.5], [0, 0, 0], 2).map(({ value }) => value)).toEqual([3, 3.5, 3]);
});
