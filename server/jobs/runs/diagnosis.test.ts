import { MINUTE } from '../../../common/duration';
import { NO_DATA } from '../../../common/run';
import { detectorOf, configOn } from '../../../test/support/jobs';
import { diagnose, stallOf } from './diagnosis';
import { newRun } from './transitions';

const detector = detectorOf(configOn('logs', { interval_ms: MINUTE }));
const now = 1000 * MINUTE;
const counts = {
  ...NO_DATA,
  bucket_count: 1000,
  processed_record_count: 5000,
  latest_record_timestamp: now - 1,
};
const model = { updates: 10, needed_updates: 22, entities_left_out: 0 };
const run = (changes: object): any => ({
  ...newRun(detector, 'live'),
  ...{ open: true, feed: {}, state: 'RUNNING', started_at: 0, origin: 0, cursor: now, counts, model },
  ...changes,
});

test.each([
  [{}, undefined, undefined],
  [{ cursor: now - 30 * MINUTE }, 'behind', /29 minutes overdue/],
  [
    { state: 'INIT', backlog: { from: 0, to: 2 * now } },
    'initializing',
    /Training on 33 hours of stored data: 50% done/,
  ],
  [
    { counts: { ...counts, latest_record_timestamp: now - 20 * MINUTE } },
    'starved',
    /No document has been found for 20 minutes/,
  ],
  [
    { counts: { ...counts, processed_record_count: 50, latest_record_timestamp: now - 20 * MINUTE } },
    undefined,
    undefined,
  ],
  [{ state: 'INIT', counts: { ...counts, empty_bucket_count: 990 } }, 'starved', /990 held no document/],
  [{ state: 'INIT' }, 'starved', /no value for a feature/],
  [{ model: { ...model, entities_left_out: 1200 } }, 'limited', /1,200 entities/],
  [{ late: { documents: 7, suggested_delay_ms: 3 * MINUTE } }, 'late_data', /Raise the delay to 3m/],
])('case %#', (changes, kind, words) => {
  const diagnosis = diagnose(detector, run(changes), now);
  expect(diagnosis?.kind).toBe(kind);
  if (words) expect(`${diagnosis?.problem} ${diagnosis?.remedy}`).toMatch(words);
});

test('a fault is a stall only once it has lasted', () => {
  const failingFor = (minutes: number) =>
    run({ error: { kind: 'write_blocked', message: 'blocked', since: now - minutes * MINUTE } });
  expect(stallOf(detector, failingFor(1), now)).toBeUndefined();
  expect(stallOf(detector, failingFor(3), now)).toMatchObject({
    since: now - 3 * MINUTE,
    diagnosis: { kind: 'failing' },
  });
});
