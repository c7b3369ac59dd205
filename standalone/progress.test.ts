import { Progress } from './progress';

test.each([
  [true, ['\rScoring: 25%\x1b[K', '\rReading rows: 1,200\x1b[K', '\r\x1b[K']],
  [false, []],
])('shows slow work, and only on a terminal (%s)', (isTTY, expected) => {
  const write = jest.fn();
  let now = 0;
  const progress = new Progress({ isTTY, write }, () => now);
  progress.show('Scoring', 1, 8);
  progress.clear();
  now = 1000;
  progress.show('Scoring', 2, 8);
  progress.show('Scoring', 3, 8);
  now = 2000;
  progress.show('Reading rows', 1200);
  progress.clear();
  expect(write.mock.calls.flat()).toEqual(expected);
});
