import { isCatchingUp } from '../../../common/run';
import { configOn, detectorOf } from '../../../test/support/jobs';
import type { QueuedRequest } from '../../store/stored_run';
import { feedStopped, newRun, reported, started } from './transitions';

const refusal = { message: 'bad JSON', status: 400, type: 'illegal_argument_exception' };
const kinds: Array<Pick<QueuedRequest, 'request' | 'outcome'>> = [
  { request: { type: 'post', upload: 'a' }, outcome: {} },
  { request: { type: 'flush', options: { advance_time: 0 } }, outcome: {} },
  { request: { type: 'flush', options: { skip_time: 5 } }, outcome: {} },
  { request: { type: 'flush', options: { calc_interim: true } }, outcome: {} },
  { request: { type: 'post', upload: 'b' }, outcome: { refusal } },
  { request: { type: 'entity', entity: [] }, outcome: {} },
];

function kept(answeredAt: number, covered: number): number[] {
  const letters = kinds.map((kind, i) => ({ ...kind, number: i + 1, answered_at: answeredAt }));
  const run = { ...newRun(detectorOf(configOn('logs')), 'live'), letters };
  const report: any = { progress: { checkpoint: { key: 'k', input: 'letters', letter: covered } } };
  return reported(run, run, report).letters.map(({ number }) => number);
}

test('a fresh answer waits for the instance that asked', () => {
  expect(kept(Date.now(), 6)).toEqual([1, 2, 3, 4, 5, 6]);
});

test('an old request stays only if a replay needs it', () => {
  expect(kept(0, 0)).toEqual([1, 2, 3]);
  expect(kept(0, 2)).toEqual([3]);
});

test('a feed that is started again has not caught up before its own first step says so', () => {
  const detector = detectorOf(configOn('logs'));
  const step = (run, progress = {}) =>
    reported(run, run, { progress: { cursor: 60_000, placed_for: run.started_at, ...progress } } as any);
  const first = step(started(newRun(detector, 'live'), detector, {}));
  const again = started(feedStopped(first), detector, { from: 0 });
  const reading = step(again, { backlog: { from: 60_000, to: 600_000 } });
  const done = step(reading, { backlog: undefined });
  expect([first, again, reading, done].map(isCatchingUp)).toEqual([false, true, true, false]);
});
