import { anomaliesOf, configOf, detect, range, rowAt } from '../../../test/support/engine';
import { sentenceOf } from './sentence';

const base = { feature: 'errors', time: Date.UTC(2026, 0, 6, 13), timeZone: 'Europe/Berlin' };

test('names the time as far as the rhythm depends on it', () => {
  const when = (season?: 'daily' | 'weekly') => sentenceOf({ ...base, actual: 412, expected: 100.2, season });
  expect(when('weekly')).toBe('errors was 412, usually 100 on a Tuesday at 14:00');
  expect(when('daily')).toBe('errors was 412, usually 100 at 14:00');
  expect(when()).toBe('errors was 412, usually 100');
});

test.each([
  [0, 200, {}, 'was 0, usually 200'],
  [-12.345, 3, {}, 'was -12.3, usually 3'],
  [3e-9, 1e-9, {}, 'was 3e-9, usually 1e-9'],
  [99.91, 99.94, {}, 'was 99.91, usually 99.94'],
  [1_715_391_137, 65_556_240, { unit: 'ns' }, 'was 1.72 s, usually 65.6 ms'],
  [0.6, 0.002, { unit: 'fraction' }, 'was 60%, usually 0.2%'],
  [3, 0.0163, { whole: true }, 'was 3, usually none'],
  [9, 0.4, { whole: true }, 'was 9, usually one at most'],
  [0, 7.6, { whole: true }, 'was 0, usually 8'],
  [0, 0.4, { whole: true }, 'was 0, usually 0.4'],
  [2, 2, {}, 'was 2, as usual, but the pattern around it was not'],
  [2, NaN, {}, 'was 2'],
  [NaN, 2, {}, 'had no value'],
])('%d against %d with %j', (actual, expected, topic, words) => {
  expect(sentenceOf({ ...base, ...topic, actual, expected })).toBe(`errors ${words}`);
});

test('a kind of message is named by its words, and called new when it is', async () => {
  const lines = (t: number, count: number, text: string) =>
    range(count).map((i) => rowAt(t, { message: `2026-01-05 10:00:0${i % 10} ${text} ${i}` }));
  const rows = range(120).flatMap((t) => [
    ...lines(t, t === 60 ? 200 : 10, 'INFO Served page'),
    ...lines(t, t === 80 ? 0 : 60, 'INFO Heartbeat'),
    ...lines(t, t === 100 ? 30 : 0, 'ERROR Database refused connection'),
  ]);
  const sentences = async (name: string) => {
    const settings = { model: { warm_up: 40 }, categorization: { field: 'message' } };
    const results = await detect(configOf({ function: name, by: 'mlcategory' }, settings), rows);
    return anomaliesOf(results).map(({ record }) => record.sentence);
  };
  const fresh = 'New message: “ERROR Database refused connection <*>”, 30 times';
  expect(await sentences('rare')).toEqual([fresh]);
  expect(await sentences('count')).toEqual(
    expect.arrayContaining([
      fresh,
      'Message “INFO Served page <*>” came 200 times, usually 10 times',
      'Message “INFO Heartbeat <*>” did not come, usually 60 times',
    ]),
  );
});
