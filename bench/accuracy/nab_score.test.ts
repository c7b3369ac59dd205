import { nabScore, sumOf, tallyOf } from './nab_score';

const score = (alarms: number[]) => tallyOf(10_000, [[2000, 2099]], alarms);

test('silence scores 0 and an alarm on the first row of every window 100', () => {
  expect(nabScore(score([]))).toBe(0);
  expect(nabScore(sumOf([score([2000]), score([2000, 2050])]))).toBeCloseTo(100);
});

test('a hit is worth less the later it comes', () => {
  expect(score([2050]).points).toBeCloseTo(0.8598, 3);
  expect(score([2099]).points).toBeCloseTo(0.0253, 3);
});

test('a false alarm costs 0.11, less just after a window, and nothing in the first 750 rows', () => {
  expect(score([749, 750, 2000, 9000])).toEqual({
    windows: 1,
    hits: 1,
    falseAlarms: 2,
    points: expect.closeTo(0.78),
  });
  expect(score([2000, 2110]).points).toBeCloseTo(0.97, 2);
});
