import { DAY, HOUR, MINUTE } from '../../common/duration';
import { adviseModel } from '../../server/source/advice/advise';
import { listFields, listIndices } from '../../server/source/advice/catalog';
import { checkSource } from '../../server/source/advice/check';
import {
  countsPerInterval,
  dataRange,
  entityCount,
  nextDocumentTime,
} from '../../server/source/advice/probes';
import { fieldValues, sampleDocuments } from '../../server/source/advice/samples';
import { suggest } from '../../server/source/advice/suggest';
import { createIndex, indexDocuments, opensearch } from '../support/opensearch';
import { configFor, sourceFixture, T0 } from '../support/sources';

const { cluster, prefix } = sourceFixture('probes');
const [index, empty] = [`${prefix}-readings`, `${prefix}-empty`];
const source = { indices: [index], time_field: 't' };
const STEPS = 400;
const LAST = T0 + (STEPS - 1) * 5 * MINUTE;
const fiveMinutes = { interval_ms: 5 * MINUTE };

beforeAll(async () => {
  await createIndex(index, {
    t: 'date',
    room: 'keyword',
    shift: 'keyword',
    heat: 'float',
    damp: 'float',
    never: 'float',
    floor: 'integer',
    ip: 'ip',
    plain: 'text',
    tags: 'keyword',
  });
  await createIndex(empty, { t: 'date' });
  await opensearch('PUT', `/${index}/_alias/${prefix}-alias`);
  const documents = Array.from({ length: STEPS }, (_, step) =>
    ['Attic', 'Cellar'].map((room, floor) => ({
      t: T0 + step * 5 * MINUTE,
      room,
      floor,
      shift: `s${step % 6}`,
      heat: 20,
      damp: step % 3 === 0 ? 1 : undefined,
      ip: `10.0.0.${floor}`,
      label: `Room ${room}`,
      tags: floor ? ['b', 'a'] : undefined,
    })),
  );
  await indexDocuments(index, documents.flat());
});

describe('checking a source', () => {
  test('passes a sound detector', async () => {
    const config = configFor(
      source,
      ['mean:heat', 'value_count:room', { percentiles: { field: 'heat' } }, { avg: { field: 'never' } }],
      { partition: ['label', 'ip'] },
    );
    expect(await checkSource(cluster, config, { strict: true })).toEqual([]);
  });

  test.each<[string, ...Parameters<typeof configFor>]>([
    ['source.indices: no open index matches', { indices: [`${prefix}-none*`] }],
    ['source.indices.0: "a/_delete_by_query" has "/"', { indices: ['a/_delete_by_query'] }],
    ['source.time_field: "room" is mapped as keyword', { time_field: 'room' }],
    ['source.time_field: no index has the field "when"', { time_field: 'when' }],
    ['source.query: OpenSearch cannot run the filter', { query: { nonsense: {} } }],
    ['source.query: OpenSearch cannot run the filter', { query: { term: { floor: 'top' } } }],
    ['analyses.0.features.0.field: no index has the field "warmth"', {}, ['mean:warmth']],
    ['analyses.0.features.0.field: "ip" is mapped as ip', {}, ['mean:ip']],
    ['analyses.0.partition.0: "plain" is a text field', {}, ['count'], { partition: ['plain'] }],
    [
      'analyses.0.features.1.aggregation: OpenSearch cannot run the feature "f1"',
      {},
      ['count', { avg: { field: 'room' } }],
    ],
    [
      'analyses.0.features.0.aggregation: the feature "f0" must give one number',
      {},
      [{ terms: { field: 'room' } }],
    ],
    [
      'analyses.0.features.0.aggregation: the feature "f0" must give one number',
      {},
      [{ stats: { field: 'heat' } }],
    ],
    ['analyses.0.features.0.aggregation: a global aggregation', {}, [{ global: {} }]],
    ['analyses.0.features.0.aggregation: must be an aggregation', {}, [{}]],
    [
      'categorization.analyzer: OpenSearch cannot run',
      {},
      ['count'],
      { by: 'mlcategory' },
      { categorization: { field: 'plain', analyzer: 'none' } },
    ],
  ])('refuses: %s', async (message, ...[own, ...rest]) => {
    await expect(checkSource(cluster, configFor({ ...source, ...own }, ...rest))).rejects.toThrow(message);
  });

  test.each<[string, ...Parameters<typeof configFor>]>([
    ['holds no documents', { indices: [empty] }],
    ['split on a keyword or ip field', {}, ['count'], { partition: ['floor'] }],
    ['choose a numeric field', {}, ['sum:room']],
  ])('refuses only when strict: %s', async (message, ...[own, ...rest]) => {
    const config = configFor({ ...source, ...own }, ...rest);
    await expect(checkSource(cluster, config, { strict: true })).rejects.toThrow(message);
    await expect(checkSource(cluster, config)).resolves.toBeInstanceOf(Array);
  });
});

test('finds where the data is', async () => {
  expect(await dataRange(cluster, source)).toEqual({ earliest: T0, latest: LAST, documents: 2 * STEPS });
  expect(await dataRange(cluster, source, { end: T0 })).toBeUndefined();
  expect([
    await nextDocumentTime(cluster, source, 0),
    await nextDocumentTime(cluster, source, T0 + 1),
    await nextDocumentTime(cluster, source, LAST + 1),
  ]).toEqual([T0, T0 + 5 * MINUTE, undefined]);
});

test('counts documents and entities', async () => {
  const config = configFor(
    source,
    ['median:heat'],
    { partition: ['room'], by: 'shift' },
    { interval_ms: HOUR },
  );
  const hour = { start: T0, end: T0 + HOUR };
  expect(await countsPerInterval(cluster, config, hour)).toEqual([{ time: T0, count: 24, values: [] }]);
  expect(
    (await countsPerInterval(cluster, config, hour, ['tags'])).map(({ values, count }) => [values, count]),
  ).toEqual([
    [[''], 12],
    [['a,b'], 12],
  ]);
  expect(await entityCount(cluster, config)).toBe(12);
  expect(await entityCount(cluster, configFor(source, ['count'], { over: 'label' }))).toBe(2);
  expect(await entityCount(cluster, configFor(source))).toBe(1);
});

test('suggests an interval that the data fills, and a delay that covers its lag', async () => {
  const suggestion = (now: number, ...[features, analysis]: [string[], object?]) =>
    suggest(cluster, configFor(source, features, analysis), now);
  expect(await suggestion(LAST + 20 * MINUTE, ['mean:heat'])).toEqual({
    interval_ms: 5 * MINUTE,
    delay_ms: 23 * MINUTE,
    history: STEPS,
  });
  expect(await suggestion(LAST + 30 * DAY, ['mean:damp'])).toEqual({
    interval_ms: 15 * MINUTE,
    delay_ms: MINUTE,
    history: 136,
  });
  expect(await suggestion(LAST, ['count'], { partition: ['shift'] })).toMatchObject({
    interval_ms: 30 * MINUTE,
  });
  expect(await suggest(cluster, configFor(source), LAST, { keepInterval: true })).toMatchObject({
    interval_ms: MINUTE,
    history: 1996,
  });
  await expect(suggest(cluster, configFor({ ...source, query: { match_none: {} } }), LAST)).rejects.toThrow(
    'source.query: matches no document',
  );
});

describe('advice on a model', () => {
  test.each<[string, object[], ...Parameters<typeof configFor>]>([
    ['none for dense data', [], {}, ['mean:heat', 'sum:damp'], { partition: ['room'] }, fiveMinutes],
    ['none for a population', [], {}, ['count'], { over: 'shift' }, fiveMinutes],
    ['no data', [{ cause: 'data' }], { indices: [empty] }],
    [
      'a short interval',
      [{ cause: 'interval', field: 'interval_ms', interval_ms: 5 * MINUTE }],
      {},
      ['mean:heat'],
    ],
    [
      'a long interval',
      [{ cause: 'interval', interval_ms: 5 * MINUTE }],
      {},
      ['mean:heat'],
      {},
      { interval_ms: DAY },
    ],
    [
      'a narrow filter',
      [{ cause: 'filter', interval_ms: 30 * MINUTE }],
      { query: { term: { shift: 's1' } } },
      ['mean:heat'],
      {},
      fiveMinutes,
    ],
    [
      'an empty filter',
      [{ message: 'No recent interval has documents that pass the filter. Widen the filter.' }],
      { query: { match_none: {} } },
      ['count'],
      {},
      fiveMinutes,
    ],
    [
      'sparse entities',
      [{ cause: 'category', field: 'analyses.0.partition', interval_ms: 30 * MINUTE }],
      {},
      ['mean:heat'],
      { partition: ['shift'] },
      fiveMinutes,
    ],
    [
      'a sparse feature',
      [{ cause: 'feature', feature: 'f1', interval_ms: 15 * MINUTE }],
      {},
      ['mean:heat', { avg: { field: 'damp' } }],
      {},
      fiveMinutes,
    ],
    [
      'an empty feature',
      [{ cause: 'feature', field: 'analyses.0.features.0' }],
      {},
      ['sum:never'],
      {},
      fiveMinutes,
    ],
  ])('%s', async (_, advice, ...[own, ...rest]) => {
    expect(await adviseModel(cluster, configFor({ ...source, ...own }, ...rest), LAST + 1000)).toMatchObject(
      advice,
    );
  });

  test('late or ended data', async () => {
    const config = configFor(source, ['mean:heat'], {}, fiveMinutes);
    expect(await adviseModel(cluster, config, LAST + 20 * MINUTE)).toMatchObject([
      { cause: 'delay', delay_ms: 23 * MINUTE },
    ]);
    expect(await adviseModel(cluster, { ...config, delay_ms: 23 * MINUTE }, LAST + 20 * MINUTE)).toEqual([]);
    expect((await adviseModel(cluster, config, LAST + 9 * DAY))[0].message).toContain(
      '9 days old, so real time has nothing to score',
    );
  });
});

test('lists indices and fields', async () => {
  expect(await listIndices(cluster, prefix.slice(2))).toEqual([
    { name: `${prefix}-alias`, kind: 'alias' },
    { name: empty, kind: 'index' },
    { name: index, kind: 'index' },
  ]);
  expect(await listIndices(cluster, `${prefix}-none`)).toEqual([]);
  const fields = await listFields(cluster, source);
  expect(fields).toContainEqual({
    name: 'label',
    kind: 'text',
    types: ['text'],
    aggregatable: false,
    keyword: 'label.keyword',
  });
  expect(fields).toContainEqual({ name: 'heat', kind: 'number', types: ['float'], aggregatable: true });
  expect(fields.filter(({ name }) => name.startsWith('_'))).toEqual([]);
});

test("samples an entity's documents and a field's values", async () => {
  const range = { start: T0, end: T0 + HOUR };
  const sample = (name: string, value: string) =>
    sampleDocuments(cluster, source, { range, entity: [{ name, value }], size: 1 });
  for (const [name, value, room] of [
    ['label', 'Room Attic', 'Attic'],
    ['floor', '1', 'Cellar'],
    ['tags', 'a,b', 'Cellar'],
    ['tags', '', 'Attic'],
  ]) {
    expect(await sample(name, value)).toMatchObject({
      total: 12,
      documents: [{ time: T0 + 55 * MINUTE, source: { room } }],
    });
  }
  expect(await fieldValues(cluster, source, 'label', { prefix: 'room c' })).toEqual([
    { value: 'Room Cellar', count: STEPS },
  ]);
  expect(await fieldValues(cluster, source, 'ip', { prefix: '10.0.0.1', range })).toEqual([
    { value: '10.0.0.1', count: 12 },
  ]);
  await expect(fieldValues(cluster, source, 'plain')).rejects.toThrow('cannot be listed');
});
