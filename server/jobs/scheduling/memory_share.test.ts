import fc from 'fast-check';
import { expectedBytes, memoryShare } from './memory_share';

test('a run may take what the modest ones leave, and no more than the other large ones', () => {
  expect(memoryShare(1000, [])).toBe(1000);
  expect(memoryShare(1000, [10, 90])).toBe(900);
  expect(memoryShare(1000, [100, 5000])).toBe(450);
});

test('the runs together stay within the budget', () => {
  const property = fc.property(fc.nat(1e6), fc.array(fc.nat(1e6), { maxLength: 20 }), (budget, wants) => {
    const held = wants.map((wanted, own) => Math.min(wanted, memoryShare(budget, wants.toSpliced(own, 1))));
    return held.reduce((sum, bytes) => sum + bytes, 0) <= budget;
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ['has just been placed', {}, 100, Infinity],
  ['is about to be restored', { model: { model_count: 9 } }, 0, Infinity],
  ['has its models', { model: { model_count: 9 } }, 900, 900],
  ['has found no data', { timing: { last_round: {} } }, 100, 100],
  ['is paused', { error: {} }, 0, 0],
  ['has one series', { entities: false }, 0, 0],
])('what a run wants that %s', (_, state, wantedBytes, expected) => {
  const run = { entities: true, feed: {}, timing: {}, ...state } as never;
  expect(expectedBytes({ run, wantedBytes })).toBe(expected);
});
