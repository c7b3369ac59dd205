import { Census } from './census';

test.each([
  [2000, 0],
  [200_000, 0.04],
])('%i distinct texts are counted to within %d', (count, error) => {
  let census = new Census();
  for (let i = 0; i < 2 * count; i++) {
    census.add(`10.0.${i % count}`);
    if (i === count / 2) census = new Census(census.save());
  }
  expect(Math.abs(census.count / count - 1)).toBeLessThanOrEqual(error);
});
