import { MINUTE } from '../../../common/duration';
import { Random } from '../random';
import { TAIL } from './parameters';
import { Tail } from './tail';

function usualPeak(length: number, spikeEvery = Infinity): number {
  const random = new Random(1);
  const tail = new Tail(5 * MINUTE, TAIL);
  for (let i = 1; i <= length; i++) tail.learn(i % spikeEvery === 0 ? 1000 : Math.abs(random.normal()));
  return tail.state.usual;
}

test.each([500, 2000, 20_000])('normal noise peaks at about 3.5 after %d intervals', (length) => {
  expect(Math.abs(usualPeak(length) - 3.5)).toBeLessThan(1);
});

test('few values give a higher peak', () => {
  expect(usualPeak(8)).toBeGreaterThan(usualPeak(20_000));
});

test('a spike every few days leaves the peak within three times its own, and one every few hours sets it', () => {
  expect(usualPeak(20_000, 700)).toBeLessThan(3 * usualPeak(20_000));
  expect(usualPeak(20_000, 100)).toBeGreaterThanOrEqual(1000);
});
