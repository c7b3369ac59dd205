import fc from 'fast-check';
import { unexplained, type Where } from '../../../../common/causes';
import { detectorSchema } from '../../../../common/detector';
import { MINUTE } from '../../../../common/duration';
import { anomaliesOf, completed } from './anomalies';
import { groupAnomalies, type Groupable } from './groups';
import { summaryOf, withoutRepeats } from './summary';

const detector = (id: string, indices: string[], more: any = {}) => ({
  id,
  ...detectorSchema.parse({
    name: id,
    source: { indices, time_field: 't', query: more.query },
    interval_ms: MINUTE,
    analyses: [{ features: [{ id: 'f', name: 'f', function: 'count' }] }],
  }),
  ...more,
});
const only = (service: string) => ({ query: { bool: { filter: [{ term: { service } }] } } });
const ORIGINS = [
  detector('latency', ['web-*']),
  detector('errors', ['web-prod']),
  detector('hosts', ['web-*'], { entities: 64 }),
  detector('fleet', ['web-*'], { entities: 100_000 }),
  detector('auth', ['web-*'], only('auth')),
  detector('search', ['web-*'], only('search')),
  detector('cpu', ['metrics']),
  detector('foreign', ['other'], { owner: { name: 'eve' } }),
  detector('colleague', ['web-*'], { owner: { name: 'bob' } }),
  detector('posted', []),
  detector('posted2', []),
];

const result = (minute: number, actual: number, record: object = {}, rest: object = {}): any => ({
  data_start_time: minute * MINUTE,
  data_end_time: (minute + 1) * MINUTE,
  analysis_index: 0,
  series_id: '0',
  anomaly_grade: 0,
  record: {
    probability: 1e-6,
    score: 80,
    actual: [actual],
    typical: [100],
    feature_id: 'f',
    sentence: `f was ${actual}`,
    incident_start: 0,
    ...record,
  },
  ...rest,
});

interface Sketch extends Omit<Partial<Groupable>, 'entity'> {
  entity?: Where;
  causes?: Where[];
  blames?: Where;
  at?: [number, number];
  actual?: number;
}

function anomaly(detector_id: string, sketch: Sketch = {}): Groupable {
  const { entity = {}, causes = [], blames = {}, at: [from, to] = [0, 45], actual = 500, ...rest } = sketch;
  const influencers = Object.entries(blames).map(([field, value]) => ({ field, values: [value] }));
  const series = {
    series_id: JSON.stringify(entity),
    entity: Object.entries(entity).map(([name, value]) => ({ name, value })),
  };
  const [made] = anomaliesOf(
    [result(to - 1, actual, { incident_start: from * MINUTE, influencers }, series)],
    { ...ORIGINS[0], id: detector_id },
  );
  const found = causes.map((where) => ({ where, share: 1, usual_share: 0, explains: 1, documents: 9 }));
  const explanation = causes[0] && { ...unexplained(''), verdict: 'located' as const, causes: found };
  return { ...made, cause: causes[0], explanation, ...rest };
}

const B = { zone: 'b', version: '2.4.1' };
const hosts = (count: number, sketch: Sketch = {}, prefix = 'h', id = 'hosts') =>
  Array.from({ length: count }, (_, n) => anomaly(id, { entity: { host: prefix + n }, ...sketch }));
const host = (name: string, sketch: Sketch = {}) => anomaly('hosts', { entity: { host: name }, ...sketch });

/** Each case lists the groups that are to come out. */
const CASES: Record<string, Groupable[][]> = {
  'one fault in several detectors, entities and messages': [
    [
      anomaly('latency', { causes: [B] }),
      anomaly('errors', { causes: [{ zone: 'b' }], at: [2, 40] }),
      anomaly('errors', { entity: { mlcategory: '7' } }),
      ...hosts(2, { within: B }),
    ],
  ],
  'two statuses': [['200', '503'].map((status) => anomaly('errors', { entity: { status } }))],
  'two hosts': [[host('a')], [host('b')]],
  'two causes': [[anomaly('latency', { causes: [B] })], [anomaly('errors', { causes: [{ zone: 'c' }] })]],
  'two causes in one entity': [
    [host('a', { causes: [{ path: '/x' }] })],
    [anomaly('errors', { entity: { host: 'a' }, causes: [{ path: '/y' }] })],
  ],
  'two entities with one cause': [[host('a', { causes: [B] }), host('b', { causes: [B] })]],
  'a detector that sees both faults does not bridge them': [
    [host('a'), anomaly('latency', { causes: [{ host: 'a' }, { host: 'b' }] })],
    [host('b')],
  ],
  'nor does one that finds no cause': [[host('a', { score: 99 }), anomaly('latency')], [host('b')]],
  'the same causes in another order': [
    [anomaly('latency', { causes: [B, { zone: 'c' }] }), anomaly('errors', { causes: [{ zone: 'c' }, B] })],
  ],
  'an even change in one source': [[anomaly('latency'), anomaly('errors'), anomaly('colleague')]],
  'an even change in two sources': [[anomaly('latency')], [anomaly('cpu')]],
  'two jobs with posted documents': [[anomaly('posted')], [anomaly('posted2')]],
  'detectors that filter one index apart': [[anomaly('auth')], [anomaly('search')]],
  'one host in two sources, but not in that of another owner': [
    [host('a'), anomaly('cpu', { entity: { 'host.name': 'a' } })],
    [anomaly('foreign', { entity: { host: 'a' } })],
  ],
  'one host at two times': [[host('a')], [anomaly('cpu', { entity: { host: 'a' }, at: [50, 60] })]],
  'a long anomaly does not swallow its source': [
    [anomaly('latency', { at: [0, 900] })],
    [host('a', { at: [300, 310] })],
  ],
  'a crowd with a latecomer': [
    [...hosts(20), host('late', { at: [9, 20] })],
    [host('later', { at: [50, 51] })],
  ],
  'a crowd that only repeats its entities as causes': [
    ['a', 'b', 'c'].map((name) => host(name, { causes: [{ host: name }] })),
  ],
  'two crowds with their causes': [hosts(5, { within: B }), hosts(5, { within: { zone: 'c' } }, 'c')],
  'a crowd of which a part was located': [[...hosts(5, { within: B }), ...hosts(9, {}, 'c')]],
  'rises and falls are no crowd': [[host('a')], [host('b')], [host('c', { actual: 0 })]],
  'chance among very many entities': hosts(30, {}, 'h', 'fleet').map((each) => [each]),
  'influencers, where there is no index to search': [
    [
      anomaly('posted', { entity: { host: 'a' }, blames: { zone: 'b', user: 'x' } }),
      anomaly('posted', { entity: { host: 'b' }, blames: { zone: 'b', user: 'y' } }),
    ],
    [anomaly('posted', { blames: { host: 'c' } })],
  ],
  'before the search for causes': [[anomaly('latency', { waits: true })], [host('a')]],
  'real time and a historical analysis': [
    [anomaly('cpu', { waits: true }), anomaly('cpu', { task_id: 't' })],
  ],
  'an incident stays together': [[host('a', { incident: 'i' }), host('b', { incident: 'i' })]],
};

const keys = (groups: Groupable[][]) =>
  groups.map((group) => group.map(({ id, task_id }) => id + task_id).sort()).sort();

test.each(Object.entries(CASES))('groups %s', (_, groups) => {
  expect(keys(groupAnomalies(groups.flat(), ORIGINS))).toEqual(keys(groups));
});

test('groups are a partition that order does not change, and that joins all who overlap in one place', () => {
  const place = fc.dictionary(fc.constantFrom('host', 'zone'), fc.constantFrom('a', 'b', 'c'));
  const one = fc
    .tuple(
      fc.constantFrom('latency', 'hosts', 'cpu'),
      place,
      fc.array(place, { maxLength: 1 }),
      fc.nat(40),
      fc.nat(9),
    )
    .map(([id, entity, causes, from, length]) =>
      anomaly(id, { entity, causes, at: [from, from + 1 + length] }),
    );
  fc.assert(
    fc.property(fc.uniqueArray(one, { selector: ({ id }) => id, maxLength: 25 }), (anomalies) => {
      const groups = groupAnomalies(anomalies, ORIGINS);
      expect(keys([groups.flat()])).toEqual(keys([anomalies]));
      expect(keys(groupAnomalies([...anomalies].reverse(), ORIGINS))).toEqual(keys(groups));
      const placeOf = ({ cause, entity }: Groupable) =>
        Object.entries({ ...cause, ...Object.fromEntries(entity.map(({ name, value }) => [name, value])) })
          .sort()
          .join();
      for (const a of anomalies) {
        const mates = anomalies.filter(
          (b) => placeOf(a) && placeOf(a) === placeOf(b) && a.start < b.end && b.start < a.end,
        );
        expect(groups.find((group) => group.includes(a))).toEqual(expect.arrayContaining(mates));
      }
    }),
    { seed: 1 },
  );
});

test('an anomaly leads with its largest departure, and has the score of its least likely interval', () => {
  const results = [
    result(0, 171, { alarm: 'opened', closes_at: 9 }),
    result(1, 57, { probability: 1e-9, score: 90, alarm: 'new_direction', closes_at: 10 }),
    result(2, 9000, { feature_id: 'g', closes_at: 11 }),
  ];
  expect(anomaliesOf(results, ORIGINS[0])).toMatchObject([
    {
      start: 0,
      end: 3 * MINUTE,
      closes_at: 11,
      intervals: 3,
      alarms: 2,
      score: 90,
      peaks: { length: 3, 0: { time: 0 } },
    },
  ]);
});

test('results of format 1 get the alarms and the end that their engine gave them', () => {
  const [first] = anomaliesOf([result(0, 200, {}, { anomaly_grade: 0.5 })], ORIGINS[0]);
  expect(first).toMatchObject({
    alarms: 1,
    closes_at: 25 * MINUTE,
    peaks: [{ record: { alarm: 'opened' } }],
  });
  const alarmAt = (anomaly_grade: number) =>
    completed(result(1, 900, {}, { anomaly_grade }), ORIGINS[0], first).record.alarm;
  expect([alarmAt(0), alarmAt(1)]).toEqual([undefined, 'growth']);
  const population = { ...ORIGINS[0], analyses: [{ ...ORIGINS[0].analyses[0], over: 'host' }] };
  expect(anomaliesOf([result(0, 200)], population)[0].closes_at).toBe(4 * MINUTE);
});

test('a summary has the largest departure, and the cause that most detectors find', () => {
  const members = [
    host('a', { score: 99, causes: [{ version: '2.4.1' }] }),
    host('b', { score: 98, actual: 900, causes: [{ version: '2.4.1' }] }),
    host('c', { score: 30, actual: 5000, at: [5, 50], causes: [{ path: '/x' }] }),
    anomaly('latency', { causes: [B] }),
    anomaly('errors', { causes: [B] }),
  ];
  expect(summaryOf(members)).toMatchObject({
    start: 0,
    end: 50 * MINUTE,
    score: 99,
    sentence: 'host b: f was 900; traced to zone b and version 2.4.1',
    causes: [{ where: B }, { where: { path: '/x' } }],
    verdict: 'located',
  });
  expect(summaryOf([host('a', { causes: [{ host: 'a' }] })]).sentence).toBe('host a: f was 500');
  expect(withoutRepeats([host('a', { task_id: 't', score: 99 }), host('a')])).toEqual([host('a')]);
});
