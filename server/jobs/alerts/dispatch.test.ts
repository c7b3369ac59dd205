import fc from 'fast-check';
import { MINUTE } from '../../../common/duration';
import { extended } from '../../engine/incidents/grouping/anomalies';
import { dispatchesOf } from './dispatch';
import { EMPTY, withTold, type Outbox } from './outbox';

/** `detector/host` at a minute, with a score, an alarm and a feature; or the closing of all. */
type Step = [series: string, minute: number, score: number, alarm?: string, feature?: string] | 'close';

/** Detector `c` has a receiver of its own, `o` another owner, and `x` no alerts. */
const detectorOf = (id: string): any => ({
  ...{ id, name: id, analyses: [], interval_ms: MINUTE, delay_ms: 0, latency_ms: 0 },
  owner: { name: id === 'o' ? 'olga' : 'ada' },
});
const subscriptionOf = (id: string): any => ({
  ...{ since: 0, min_severity: 'major', format: 'slack' },
  webhook: { url: id === 'c' ? 'https://c.test' : 'https://shared.test', headers: [] },
});

/** Takes the passes of one incident through the outboxes, each `repeats` more times. Gives the messages by detector. */
function told(passes: Step[][], repeats = 0, start: Partial<Outbox> = {}): Record<string, string[]> {
  const outboxes = new Map([...'abco'].map((id) => [id, { ...EMPTY, ...start }]));
  const anomalies = new Map<string, any>();
  const sent: Record<string, string[]> = {};
  for (const steps of passes) {
    const results = steps.flatMap((step) => {
      if (step === 'close') {
        for (const each of anomalies.values()) each.open = false;
        return [];
      }
      const [series, minute, score, alarm, feature_id = 'f'] = step;
      const earlier = anomalies.get(series);
      const values = {
        actual: [score],
        typical: [0],
        sentence: series,
        closes_at: 0,
        incident_start: earlier?.start ?? minute * MINUTE,
      };
      const result: any = {
        ...{ series_id: series, data_start_time: minute * MINUTE, data_end_time: (minute + 1) * MINUTE },
        record: { ...values, score, probability: 1 / score, alarm, feature_id },
      };
      anomalies.set(series, { ...extended(earlier, result, detectorOf(series[0])), open: true });
      return [result];
    });
    const news = results.map((result) => ({ result, anomaly: anomalies.get(result.series_id) }));
    for (let turn = 0; turn <= repeats; turn++) {
      const subscribers = [...outboxes].map(([id, outbox]) => ({
        outbox,
        detector: detectorOf(id),
        subscription: subscriptionOf(id),
      }));
      const change = { id: 'i', former_ids: [], anomalies: [...anomalies.values()], news };
      for (const [id, dispatches] of dispatchesOf([change], subscribers)) {
        const outbox = withTold(outboxes.get(id)!, dispatches, true)!;
        for (const { event, notices } of outbox.queue as any[])
          (sent[id] ??= []).push(
            [event, notices[0].reason, notices[0].anomaly_count].filter(Boolean).join(' '),
          );
        outboxes.set(id, { ...outbox, queue: [] });
      }
    }
  }
  return sent;
}

const opens = (series: string, minute = 0, score = 80): Step => [series, minute, score, 'opened'];

test.each<[string, Step[][], Record<string, string[]>]>([
  [
    'its opening, its growth and its closing',
    [[opens('a/1')], [['a/1', 1, 90]], [['a/1', 2, 95, 'growth']], ['close']],
    { a: ['anomaly 1', 'escalated growth 1', 'closed 1'] },
  ],
  [
    'the same when they come in one pass',
    [[opens('a/1'), ['a/1', 2, 95, 'growth'], 'close']],
    { a: ['anomaly 1', 'escalated growth 1', 'closed 1'] },
  ],
  ['nothing below the severity', [[opens('a/1', 0, 30)], ['close']], {}],
  [
    'it once it reaches the severity',
    [[opens('a/1', 0, 30)], [['a/1', 1, 60]], [['a/1', 2, 80]]],
    { a: ['anomaly 1'] },
  ],
  [
    'detectors that share a receiver once, and other receivers only of their own',
    [[opens('a/1'), opens('c/1'), opens('o/1'), opens('x/1')], [opens('b/1', 1)], ['close']],
    { a: ['anomaly 1', 'closed 2'], c: ['anomaly 1', 'closed 1'], o: ['anomaly 1', 'closed 1'] },
  ],
  [
    'a worse anomaly that joins',
    [[opens('a/1', 0, 60)], [opens('b/1', 1)]],
    { a: ['anomaly 1', 'escalated severity 2'] },
  ],
  [
    'the growth of its lead alone, and a new feature once',
    [
      [opens('a/1', 0, 99), opens('a/2'), opens('a/3')],
      [['a/2', 1, 85, 'growth']],
      [['a/2', 2, 60, 'new_feature', 'g']],
      [['a/3', 3, 60, 'new_feature', 'g']],
    ],
    { a: ['anomaly 3', 'escalated new_feature 3'] },
  ],
  [
    'its spread',
    [
      [opens('a/0')],
      [opens('a/1', 1)],
      Array.from({ length: 20 }, (_, n) => opens(`b/${n}`, 2)),
      [opens('a/2', 3)],
    ],
    { a: ['anomaly 1', 'escalated spread 22'] },
  ],
  [
    'it anew only of what is later than its end',
    [[opens('a/1', 5)], ['close'], [opens('b/1', 4)], [['b/1', 6, 80]]],
    { a: ['anomaly 1', 'closed 1', 'anomaly 2'] },
  ],
])('tells %s', (_, passes, expected) => {
  expect(told(passes)).toEqual(expected);
});

test('an anomaly that an outbox of format 1 has told is not opened again, but is closed', () => {
  expect(told([[opens('a/1')], ['close']], 0, { told: [['a/1', 0, 0]] })).toEqual({ a: ['closed 1'] });
});

test('a pass that is repeated tells nothing twice, and whatever opens is closed', () => {
  const step = fc.tuple(
    fc.constantFrom('a/1', 'a/2', 'b/1', 'c/1'),
    fc.integer({ min: 30, max: 99 }),
    fc.constantFrom(undefined, 'growth', 'new_feature'),
    fc.constantFrom('f', 'g'),
  );
  fc.assert(
    fc.property(fc.array(fc.array(step, { maxLength: 4 }), { maxLength: 6 }), (drawn) => {
      const seen = new Set<string>();
      let minute = 0;
      const passes = drawn.map((steps) =>
        steps.map(([series, score, alarm, feature]): Step => [
          series,
          minute++,
          score,
          seen.has(series) ? alarm : seen.add(series) && 'opened',
          feature,
        ]),
      );
      const once = told([...passes, ['close']]);
      expect(told([...passes, ['close']], 1)).toEqual(once);
      for (const messages of Object.values(once))
        expect(messages.map((each) => each[0]).join('')).toMatch(/^ae*c$/);
    }),
    { seed: 1, numRuns: 120 },
  );
});
