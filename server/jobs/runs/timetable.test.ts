import { MINUTE } from '../../../common/duration';
import { dueUntil, lagOf, nextRound } from './timetable';

const config = (frequency?: number): any => ({
  interval_ms: 10 * MINUTE,
  delay_ms: 2 * MINUTE,
  frequency_ms: frequency && frequency * MINUTE,
});

test('a round that fires early or late reads up to its own interval', () => {
  expect([11.99, 12, 21.99].map((minute) => dueUntil(config(), minute * MINUTE) / MINUTE)).toEqual([
    0, 10, 10,
  ]);
});

test.each([
  [undefined, [12, 22, 32]],
  [4, [6, 10, 12]],
  [25, [32, 62, 92]],
])('at a frequency of %s minutes, rounds fall on minutes %j', (frequency, minutes) => {
  let now = 2 * MINUTE;
  expect(minutes.map(() => (now = nextRound(config(frequency), now)) / MINUTE)).toEqual(minutes);
});

test('a detector lags only once a round is overdue', () => {
  const run: any = { feed: {}, cursor: 30 * MINUTE };
  expect([lagOf(config(), run, 45 * MINUTE), lagOf(config(30), run, 45 * MINUTE)]).toEqual([3 * MINUTE, 0]);
});
