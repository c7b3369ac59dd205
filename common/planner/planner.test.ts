import fc from 'fast-check';
import { Random } from '../../server/engine/random';
import { START } from '../../test/support/files';
import { webLogs } from '../../test/support/web_logs';
import { detectorSchema } from '../detector';
import { DAY, HOUR, MINUTE } from '../duration';
import { planDetectors } from './planner';
import { sampleOf, type DataProfile, type PlanOptions } from './profile';

const KINDS = { number: 'number', boolean: 'boolean', string: 'keyword' };

function profileOf(rows: any[], rest: Partial<DataProfile> = {}): DataProfile {
  const names = [...new Set(rows.flatMap(Object.keys))].filter((name) => name !== 'time');
  const sample = sampleOf(rows, names, (row, name) => row[name]);
  const kindOf = (name) => KINDS[typeof rows.find((row) => row[name] !== undefined)?.[name]] ?? 'keyword';
  const fields = names.map((name) => ({ name, kind: kindOf(name) }));
  return {
    time_field: 'time',
    fields,
    rows: rows.length,
    span_ms: sample.times.at(-1)! - sample.times[0],
    sample,
    ...rest,
  };
}

/** A line for each analysis. */
const outline = (rows: any[], options?: PlanOptions, rest?) =>
  planDetectors(profileOf(rows, rest), options).detectors.flatMap(({ config }) =>
    config.analyses.map(({ features, partition, by }) =>
      [features.map(({ id }) => id).join(), ...partition, by ?? []].flat().join(' / '),
    ),
  );

let random: Random;
beforeEach(() => (random = new Random(1)));
const noisy = (level = 100) => level * (1 + 0.05 * random.normal());
const pick = (...values) => values[random.below(values.length)];
const beats = (row: (i: number) => object | object[], count = 100) =>
  Array.from({ length: count }, (_, i) =>
    [row(i)].flat().map((fields) => ({ time: START + i * MINUTE, ...fields })),
  ).flat();
function chance(row: (i: number) => object, count = 2000, gap = 10_000) {
  let time = START;
  return Array.from({ length: count }, (_, i) => ({
    time: Math.round((time -= gap * Math.log(1 - random.next()))),
    ...row(i),
  }));
}

describe('measurements', () => {
  test.each<[string, () => any[], string[]]>([
    [
      'ids, constants and row numbers are none',
      () => beats((i) => ({ n: i, pid: 7 + (i >> 5), cores: 4, at_ms: START + i * MINUTE, load: noisy() })),
      ['avg:load'],
    ],
    [
      'a label that changes at random splits nothing',
      () => beats(() => ['a', 'b'].map((box) => ({ box, mood: pick('up', 'down', 'odd'), load: noisy() }))),
      ['avg:load / box'],
    ],
    [
      'nor does one that follows from another',
      () =>
        beats(() =>
          [0, 1, 2, 3].map((h) => ({ host: `h${h}`, zone: `z${h % 2}`, serial: `s${h}`, load: noisy() })),
        ),
      ['avg:load / host'],
    ],
    [
      'nor a version that changes on the way',
      () => beats((i) => ({ build: i < 50 ? 'a' : 'b', load: noisy() })),
      ['avg:load'],
    ],
    [
      'two labels may be needed',
      () => beats(() => [0, 1, 2, 3].map((n) => ({ host: `h${n >> 1}`, disk: `d${n % 2}`, used: noisy() }))),
      ['avg:used / host / disk'],
    ],
    [
      'numbers may tell rows apart',
      () => beats(() => [0, 1, 2, 3].map((n) => ({ store: n >> 1, item: n % 2, sales: noisy() }))),
      ['avg:sales / store / item'],
    ],
    [
      'hosts may report in turn',
      () => beats((i) => ({ box: `b${i % 4}`, load: noisy() }), 400),
      ['avg:load / box'],
    ],
    [
      'metrics that come unevenly stay apart',
      () => chance(() => ({ metric: pick('a', 'b'), value: noisy() })),
      ['avg:value / metric'],
    ],
    [
      'a counter is known by its name or its course',
      () => beats((i) => ({ errors_total: i >> 4, sent: (i % 60) * 9 + (i % 2), total: noisy() })),
      ['avg:total', 'rate:errors_total,rate:sent'],
    ],
    [
      'sets of fields have their own series',
      () =>
        beats(() =>
          ['a', 'b'].flatMap((host) => [
            { host, cpu: noisy() },
            ...['/', '/var'].map((mount) => ({ host, mount, used: noisy() })),
          ]),
        ),
      ['avg:used / host / mount', 'avg:cpu / host'],
    ],
  ])('%s', (_, rows, expected) => expect(outline(rows())).toEqual(expected));

  test('rows that nothing tells apart are said to be averaged', () => {
    const { left_out } = planDetectors(profileOf(beats(() => [{ value: noisy() }, { value: noisy(5) }])));
    expect(left_out).toMatchObject([{ setting: 'split', text: expect.stringContaining('50% of the rows') }]);
  });

  test('counters among other metrics get a detector and a query of their own', () => {
    const rows = beats((i) => [
      { name: 'up_total', value: i },
      { name: 'load', value: noisy() },
    ]);
    const terms = [{ terms: { name: ['up_total'] } }];
    expect(
      planDetectors(profileOf(rows), { indices: ['m'] }).detectors.map(({ config }) => config.source.query),
    ).toEqual([{ bool: { must_not: terms } }, { bool: { filter: terms } }]);
  });
});

describe('events', () => {
  test.each<[string, (i: number) => object, string[]]>([
    [
      'with unknown names',
      () => ({ who: `u${random.below(50)}`, proto: pick(6, 17), paid: noisy() }),
      ['count', 'avg:paid'],
    ],
    [
      'with sentences under any name',
      (i) => ({ what: `user ${i} has logged in` }),
      ['count', 'messages / mlcategory'],
    ],
    ['with an outcome', () => ({ result: pick('success', 'denied') }), ['count', 'error_rate']],
    [
      'that are spans',
      () => ({ 'status.code': pick(0, 2), durationInNanos: noisy() }),
      ['count', 'error_rate', 'avg:durationInNanos'],
    ],
    [
      'of sensors with their own levels',
      (i) => ({ sensor: `s${i % 3}`, heat: noisy(10 ** (i % 3)) }),
      ['count', 'avg:heat / sensor'],
    ],
  ])('%s', (_, row, expected) => expect(outline(chance(row))).toEqual(expected));

  test.each([
    ['2,000 lines in four hours', 7000, MINUTE],
    ['2,000 lines in seven months', 2.5 * HOUR, DAY],
  ])('%s get an interval at which most are scored', (_, gap, interval) => {
    const profile = profileOf(chance(() => ({ message: 'ready' }), 2000, gap));
    const plan = planDetectors(profile, { indices: ['logs'] });
    expect(plan.interval_ms).toBe(interval);
    expect(plan.detectors[0].config.model.warm_up).toBeLessThan(profile.span_ms / interval / 2);
  });
});

describe('web logs in an index, of which the sample is a small part', () => {
  const rows = [...webLogs({ start: START, end: START + HOUR, perMinute: 28 })].map(
    ({ '@timestamp': time, ...rest }) => ({ time, ...rest }),
  );
  const whole = { rows: 200_000, span_ms: 10 * DAY };
  const modelBytes = (features) => 100_000 * features;

  test('get their volume, errors, messages and durations, and those of each service', () => {
    expect(outline(rows, { indices: ['web'] }, whole)).toEqual([
      ...[
        'count',
        'error_rate',
        'client_error_rate',
        'messages / mlcategory',
        'avg:event.duration,avg:http.response.body.bytes',
      ],
      ...['count_2', 'error_rate_2', 'avg:event.duration_2'].map((id) => `${id} / service.name`),
    ]);
    const { interval_ms, detectors } = planDetectors(profileOf(rows, whole), { indices: ['web'] });
    expect([interval_ms, detectors[0].config.model.history]).toEqual([10 * MINUTE, 1441]);
  });

  test('stay within the budget, and say what that costs', () => {
    const plan = planDetectors(profileOf(rows, whole), {
      indices: ['web'],
      memory: { budget: 600_000, modelBytes },
    });
    expect(plan.detectors.map(({ config }) => config.name)).toEqual(['volume', 'errors', 'amounts']);
    expect(plan.left_out.filter(({ text }) => text.includes('memory budget'))).toHaveLength(2);
  });
});

test('any rows give valid detectors with their own names, within the limits', () => {
  const name = fc.constantFrom(
    'value',
    'status',
    'level',
    'message',
    'host',
    'metric',
    'bytes',
    'a_total',
    'x'.repeat(255),
    '__proto__x',
    'mlcategory',
  );
  const cell = fc.oneof(fc.integer({ min: 0, max: 600 }), fc.constantFrom('a', 'info', 'ok'), fc.boolean());
  const row = fc.tuple(fc.nat(50), fc.dictionary(name, cell));
  fc.assert(
    fc.property(
      fc.array(row, { minLength: 1, maxLength: 80, size: 'max' }),
      fc.constantFrom(1, MINUTE, 400 * DAY),
      (rows, step) => {
        const profile = profileOf(rows.map(([at, fields]) => ({ ...fields, time: START + at * step })));
        const configs = planDetectors(profile, { most: { features: 2, splits: 1 } }).detectors.map(
          ({ config }) => detectorSchema.parse(config),
        );
        expect(new Set(configs.map((config) => config.name)).size).toBe(Math.max(1, configs.length));
        expect(
          configs
            .flatMap(({ analyses }) => analyses)
            .filter(({ features, partition }) => features.length > 2 || partition.length > 1),
        ).toEqual([]);
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});
