import { webLogs, WEB_MAPPING } from '../../test/support/web_logs';
import { detectorSchema } from '../detector';
import { DAY, MINUTE } from '../duration';
import { sampleOf, type DataProfile } from './profile';
import { emptyProfile, startersOf } from './starters';

function starters(documents: any[], kinds: Record<string, string>) {
  const fields = Object.entries(kinds).map(([name, kind]) => ({ name, kind })) as DataProfile['fields'];
  const sample = sampleOf(documents, Object.keys(kinds), (document, name) => document[name]);
  const span_ms = sample.times.at(-1)! - sample.times[0];
  return startersOf(
    { time_field: 't', fields, rows: documents.length, span_ms, sample },
    { most: { features: 5, splits: 2 } },
  );
}

const namesOf = ({ analyses }) => analyses.flatMap(({ features }) => features.map(({ name }) => name));

test('web logs start with an error rate and influencers, and every kind with fields that suit it', () => {
  const kindOf = (type) => (type === 'short' || type === 'long' ? 'number' : (type.type ?? type));
  const found = starters(
    [...webLogs({ start: 0, end: DAY, perMinute: 2 })].map((log) => ({ ...log, time: log['@timestamp'] })),
    Object.fromEntries(Object.entries(WEB_MAPPING).map(([name, type]) => [name, kindOf(type)])),
  );
  expect(namesOf(found.metrics).slice(0, 3)).toEqual(['documents', 'error rate', 'average event.duration']);
  expect(found).toMatchObject({
    kind: 'metrics',
    metrics: { influencers: ['http.response.status_code', 'service.name', 'host.name'] },
    entity: { analyses: [{ partition: ['service.name'] }] },
    population: { analyses: [{ over: 'client.ip', features: [{ field: 'http.response.body.bytes' }] }] },
    logs: { categorization: { field: 'message' } },
  });
  expect(found.metrics.left_out).toContainEqual(expect.stringMatching(/^Kinds of message are not analysed/));
  for (const kind of ['metrics', 'entity', 'population', 'rare', 'logs']) {
    const { left_out, ...part } = found[kind];
    expect(
      detectorSchema.safeParse({ name: kind, source: { indices: [], time_field: 't' }, ...part }).error,
    ).toBeUndefined();
  }
});

test('every measurement of a wide table is analysed for each host, and averaging them is said', () => {
  const columns = Array.from({ length: 30 }, (_, c) => `m${c}`);
  const rows = Array.from({ length: 300 }, (_, i) => ({
    ...{ time: Math.floor(i / 3) * MINUTE, host: `h${i % 3}` },
    ...Object.fromEntries(columns.map((name, c) => [name, Math.sin(i * (c + 1))])),
  }));
  const found = starters(rows, {
    host: 'keyword',
    ...Object.fromEntries(columns.map((name) => [name, 'number'])),
  });
  expect([found.kind, namesOf(found.entity).length, found.entity.left_out]).toEqual(['entity', 30, []]);
  expect(namesOf(found.metrics)).toEqual(namesOf(found.entity));
  expect(found.metrics.left_out[0]).toBe('The values of host are averaged together.');
});

test('without documents, names decide', () => {
  const found = startersOf(
    emptyProfile([
      { name: 'message', kind: 'text' },
      { name: 'host', kind: 'keyword' },
    ]),
    {},
  );
  expect(found).toMatchObject({
    entity: { analyses: [{ partition: ['host'] }] },
    logs: { categorization: { field: 'message' } },
  });
});
