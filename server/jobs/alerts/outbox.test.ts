import fc from 'fast-check';
import { DAY } from '../../../common/duration';
import {
  attempted,
  EMPTY,
  newMessage,
  withIncidents,
  withResumption,
  withStall,
  type Incident,
  type Outbox,
} from './outbox';

const incident = (series: number, start: number, time = start, score = 50): Incident => ({
  id: `d:${start}:${series}`,
  series_id: `s${series}`,
  start,
  time,
  score,
  sentence: 'x',
  entity: [],
});
const add = (outbox: Outbox, seen: Incident[]) => withIncidents(outbox, seen, 1000, 0);
const counts = ({ queue }: Outbox) =>
  queue.map((message) => (message.event === 'anomaly' ? message.count : message.event));

test('every incident is counted once, however steps repeat and messages leave, and the queue stays short', () => {
  const step = fc.record({
    series: fc.uniqueArray(fc.nat(8), { minLength: 1 }),
    repeats: fc.nat(2),
    sends: fc.nat(2),
  });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40 }), (steps) => {
      let [outbox, sent] = [EMPTY, 0];
      const ids = new Set<string>();
      steps.forEach(({ series, repeats, sends }, time) => {
        const seen = series.map((each) => incident(each, time - (time % 4), time));
        for (const { id } of seen) ids.add(id);
        for (let turn = 0; turn <= repeats; turn++) {
          const [first] = outbox.queue;
          outbox = add(outbox, seen);
          if (first) expect(outbox.queue[0]).toBe(first);
          for (let n = 0; n < sends && outbox.queue.length > 0; n++) {
            sent += counts(outbox)[0] as number;
            outbox = attempted(outbox, {}, 0);
          }
        }
        expect(outbox.queue.length).toBeLessThanOrEqual(6);
      });
      expect((counts(outbox) as number[]).reduce((a, b) => a + b, sent)).toBe(ids.size);
    }),
    { seed: 1 },
  );
});

test('a few incidents get a message each, and a storm gets one with the worst', () => {
  expect(
    counts(
      add(
        EMPTY,
        [1, 2, 3].map((series) => incident(series, 0)),
      ),
    ),
  ).toEqual([1, 1, 1]);
  const { queue } = add(
    EMPTY,
    Array.from({ length: 900 }, (_, series) => incident(series, 0, 0, series / 10)),
  );
  expect(queue).toMatchObject([{ count: 900, incidents: { length: 50, 0: { score: 89.9 } } }]);
});

test('a stall is told once, and one that comes and goes does not fill the queue', () => {
  const stall = (since: number) =>
    newMessage({ event: 'stalled', since, problem: '', remedy: '' }, `${since}`, 0);
  let outbox = withStall(EMPTY, stall(0))!;
  expect(withStall(outbox, stall(0))).toBeUndefined();
  for (let since = 1; since < 9; since++)
    outbox = withStall(withResumption(outbox, newMessage({ event: 'resumed' }, '', 0)), stall(since))!;
  expect(counts(outbox)).toEqual(['stalled']);
});

test('retries slow down, heed Retry-After, and end after a day or three refusals', () => {
  const failed = { problem: 'No.' };
  let outbox = add(EMPTY, [incident(1, 0), incident(2, 0)]);
  expect(attempted(outbox, { ...failed, retryAfterMs: 30_000 }, 0).held_until).toBe(30_000);
  expect([1, 2, 3].reduce((now) => attempted(now, { ...failed, refused: true }, 0), outbox)).toMatchObject({
    dropped: 1,
    queue: { length: 1 },
  });
  const waits = Array.from({ length: 11 }, () => (outbox = attempted(outbox, failed, 0)).held_until / 1000);
  expect(waits).toEqual([1, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300]);
  expect(attempted(outbox, failed, DAY)).toMatchObject({ dropped: 1, attempts: 0, last: { problem: 'No.' } });
});
