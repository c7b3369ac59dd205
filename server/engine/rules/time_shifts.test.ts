import { DAY, HOUR, MINUTE } from '../../../common/duration';
import type { IntervalResult } from '../../../common/result';
import type { Row } from '../../../common/row';
import { anomaliesOf, configOf, detect, drain, engineOf, range, START } from '../../../test/support/engine';
import { DetectorEngine } from '../detector_engine';
import { Random } from '../random';
import { MemoryShelf } from '../state/memory_shelf';

const STEP = 30 * MINUTE;
const CHANGE = START + 10 * DAY;
const MEAN = { function: 'mean', field: 'x' };
const configWith = (analysis: object) => configOf(analysis, { interval_ms: STEP });
const since = (time: number) => ({ applies_to: 'time', operator: 'gte', value: time / 1000 });
const rule = (seconds: number, more: object = { conditions: [since(CHANGE)] }) => ({
  actions: ['force_time_shift'],
  time_shift_amount: seconds,
  ...more,
});
const event = (seconds: number, id = 'e') => ({
  ...{ id, description: 'Summer time', start_time: CHANGE, end_time: CHANGE + MINUTE },
  ...{ skip_result: false, skip_model_update: true, force_time_shift: seconds },
});

/** Office hours, which from `CHANGE` on come `seconds` sooner. */
function office(seconds: number, fields = {}, isBusy = (hour: number) => hour >= 8 && hour < 17): Row[] {
  const random = new Random(1);
  return range((12 * DAY) / STEP).map((t) => {
    const time = START + t * STEP;
    const hour = ((time + (time >= CHANGE ? seconds * 1000 : 0)) % DAY) / HOUR;
    return { time, count: 1, fields: { ...fields, x: (isBusy(hour) ? 100 : 10) + random.normal() } };
  });
}

const later = (results: IntervalResult[]) => results.filter(({ bucket }) => bucket.data_start_time >= CHANGE);
const worstMiss = (results: IntervalResult[], host?: string) =>
  Math.max(
    ...later(results)
      .flatMap(({ series }) => series.filter(({ entity }) => entity?.[0]?.value === host))
      .map(({ feature_data: [{ data, expected }] }) => Math.abs(data! - expected!)),
  );

test.each([3600, -3600])('a shift of %i s is foreseen, by a rule or by an event', async (seconds) => {
  const rows = office(seconds);
  expect(worstMiss(await detect(configWith(MEAN), rows))).toBeGreaterThan(50);
  const ruled = await detect(configWith({ ...MEAN, rules: [rule(seconds)] }), rows);
  expect([worstMiss(ruled) < 10, anomaliesOf(later(ruled))]).toEqual([true, []]);
  // The same event in two calendars counts once.
  const context = { filters: [], events: [event(seconds), event(seconds, 'copy')] };
  expect(worstMiss(await detect(configWith(MEAN), rows, { context }))).toBeLessThan(10);
});

test('a short cycle moves too', async () => {
  const rows = office(3600, {}, (hour) => hour % 3 === 0);
  expect(worstMiss(await detect(configWith({ ...MEAN, rules: [rule(3600)] }), rows))).toBeLessThan(10);
});

test('a series that is silent during the event is shifted when it is back', async () => {
  const rows = office(3600).filter(({ time }) => Math.abs(time - CHANGE) > 2 * HOUR);
  const context = { filters: [], events: [event(3600)] };
  const results = await detect(configWith(MEAN), rows, { context });
  expect(worstMiss(results.filter(({ bucket }) => bucket.event_count > 0))).toBeLessThan(10);
});

test('a scope and a condition on the value choose the models and the moment', async () => {
  const conditions = [since(CHANGE), { applies_to: 'excess', operator: 'gt', value: 50 }];
  const rules = [rule(3600, { conditions, scope: [{ field: 'host', filter_id: 'moved' }] })];
  const rows = ['a', 'b'].flatMap((host) => office(3600, { host }));
  const context = { filters: [{ id: 'moved', items: ['a'] }], events: [] };
  const results = await detect(configWith({ ...MEAN, by: 'host', rules }), rows, { context });
  expect([worstMiss(results, 'a') < 10, worstMiss(results, 'b') > 50]).toEqual([true, true]);
});

test.each([
  ['mean', { ...MEAN }, office(3 * 3600)],
  [
    'time_of_day',
    { function: 'time_of_day' },
    office(3 * 3600).filter(({ fields }) => Number(fields.x) > 50),
  ],
])('%s shifts once, through interim results and a restart', async (_, analysis, rows) => {
  expect(anomaliesOf(later(await detect(configWith(analysis), rows)))).not.toEqual([]);
  const config = configWith({ ...analysis, rules: [rule(3 * 3600)] });
  const whole = engineOf(config);
  whole.add(rows);
  const expected = later(await drain(whole));
  expect(anomaliesOf(expected)).toEqual([]);

  const shelf = new MemoryShelf();
  const first = engineOf(config, { shelf });
  first.add(rows);
  await drain(first, CHANGE);
  expect(anomaliesOf(await first.interim(CHANGE + 6 * HOUR))).toEqual([]);
  const results = await drain(first, CHANGE + 12 * HOUR);
  const second = DetectorEngine.restore(config, await first.checkpoint(), { shelf });
  expect([...results, ...(await drain(second))]).toEqual(expected);
});
