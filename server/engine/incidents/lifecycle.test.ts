import { MINUTE } from '../../../common/duration';
import { type Anomaly, Lifecycle, sideOf } from './lifecycle';

const STEP = 5 * MINUTE;
const [UP, DOWN, OTHER] = [sideOf(0, true), sideOf(0, false), sideOf(1, true)];

type Step = [interval: number, size: number, alarming: number, alarm?: string, involved?: number];

test.each<[string, Step[]]>([
  [
    'it goes on through a lull of 24 intervals, and no longer',
    [
      [0, 2, UP, 'opened'],
      [24, 2, UP],
      [49, 2, UP, 'opened'],
    ],
  ],
  [
    'each direction is told once',
    [
      [0, 2, UP, 'opened'],
      [1, 2, DOWN, 'new_direction'],
      [2, 2, UP],
      [3, 2, DOWN],
    ],
  ],
  [
    'each feature is told once',
    [
      [0, 9, UP, 'opened'],
      [1, 2, OTHER, 'new_feature'],
      [2, 2, OTHER],
    ],
  ],
  [
    'a feature that moved at the opening is no news',
    [
      [0, 9, UP, 'opened', OTHER],
      [1, 9, OTHER],
    ],
  ],
  [
    'growth counts from the last alarm',
    [
      [0, 2, UP, 'opened'],
      [1, 4, UP],
      [2, 7, UP, 'growth'],
      [3, 17, UP],
      [4, 22, UP, 'growth'],
    ],
  ],
  [
    'what is only unusual keeps it open',
    [
      [0, 2, UP, 'opened'],
      [20, 99, 0],
      [40, 2, UP],
    ],
  ],
])('%s', (_, steps) => {
  const lifecycle = new Lifecycle(STEP);
  let anomaly: Anomaly | undefined;
  const alarms = steps.map(([interval, size, alarming, , involved = 0]) => {
    const sighting = { time: interval * STEP, start: interval * STEP, size, alarming, involved };
    const alarm = lifecycle.alarmOf(anomaly, sighting);
    anomaly = lifecycle.after(anomaly, sighting, true);
    return alarm;
  });
  expect(alarms).toEqual(steps.map((step) => step[3]));
  expect(lifecycle.closesAt(anomaly!)).toBe((steps.at(-1)![0] + 25) * STEP);
});
