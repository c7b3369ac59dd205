import { configOn, detectorOf } from '../../test/support/jobs';
import type { Letter } from '../store/stored_run';
import { newRun, reported } from './transitions';

const refusal = { message: 'bad JSON', status: 400, type: 'illegal_argument_exception' };
const kinds: Array<Pick<Letter, 'request' | 'outcome'>> = [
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
