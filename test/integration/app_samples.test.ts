import { HOUR } from '../../common/duration';
import { SAMPLES } from '../../server/api/app/samples/routes';
import { plantedSpan } from '../../server/api/app/samples/sample';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { createIndex, deleteIndices, opensearch } from '../support/opensearch';
import { eventually, until } from '../support/until';

let driftwood: Driftwood;

const path = (id: string) => `/app/samples/${id}`;
const cardOf = async (id: string) =>
  (await driftwood.api('GET', '/app/samples')).samples.find((card: any) => card.id === id);
const countOf = async (index: string) => (await opensearch('GET', `/${index}/_count`)).count;
const markOf = async (index: string) =>
  (await opensearch('GET', `/${index}/_mapping`))[index].mappings._meta.driftwood_sample;

async function deleteLeavingResults(id: string): Promise<void> {
  await until(async () => (await driftwood.api('GET', `/app/detectors/${id}`)).profile.state === 'RUNNING');
  await driftwood.api('DELETE', `/app/detectors/${id}?results=false`);
}

beforeAll(async () => {
  driftwood = await startDriftwood();
});
afterAll(() => driftwood?.cleanUp());

test.each(SAMPLES.filter(({ detector }) => !detector.forecast).map((sample) => [sample.id, sample] as const))(
  '%s shows its planted incidents and little else',
  async (id, sample) => {
    const { index, detector_id, state, sketch } = await driftwood.api('PUT', path(id));
    expect(state).toBe('added');
    expect(sketch.marks.length).toBeGreaterThan(0);
    const { added_at } = await markOf(index);
    const planted = sample.incidents
      .filter(({ at }) => at < 0)
      .map((each) => plantedSpan(sample, each, added_at));
    expect(Math.max(...planted.map(([start]) => start))).toBeGreaterThan(
      added_at - 59 * sample.detector.interval_ms,
    );
    await until(
      async () => (await driftwood.api('GET', `/app/detectors/${detector_id}`)).profile.state === 'RUNNING',
    );
    await eventually(async () => {
      const query = { scope: { detectors: [detector_id] }, from: 0, to: added_at, size: 50 };
      const { incidents } = await driftwood.api('POST', '/app/views/incidents', query);
      const within = ([from, to]: number[]) =>
        incidents.filter(({ start }: any) => start >= from && start < to);
      expect(planted.filter((span) => within(span).length === 0)).toEqual([]);
      expect(incidents.length).toBeLessThanOrEqual(planted.length + 3);
    });
    expect(await driftwood.api('DELETE', path(id))).toEqual({ readers: [] });
    expect((await cardOf(id)).state).toBe('absent');
  },
);

test("the web logs tell of an interrupted load and of their end, and leave a stranger's index alone", async () => {
  const webLogs = async () => (await driftwood.api('GET', '/app/samples')).web_logs;
  const { id, index } = await webLogs();
  await createIndex(index, { timestamp: 'date' });
  expect((await driftwood.request('PUT', `/api/driftwood${path(id)}`)).status).toBe(409);
  await driftwood.api('DELETE', path(id));
  expect(await countOf(index)).toBe(0);
  for (const [state, mark] of [
    ['partial', { added_at: Date.now() }],
    ['ended', { added_at: Date.now() - 200 * HOUR, filled: true }],
  ] as const) {
    await opensearch('PUT', `/${index}/_mapping`, { _meta: { driftwood_sample: { version: 1, ...mark } } });
    expect((await webLogs()).state).toBe(state);
  }
  await driftwood.api('DELETE', path(id));
  expect((await webLogs()).state).toBe('absent');
});

describe('adding', () => {
  const id = 'host-health';
  afterEach(() => driftwood.api('DELETE', path(id)));

  test('twice at once, or again, gives one sample', async () => {
    const [{ index }] = await Promise.all([driftwood.api('PUT', path(id)), driftwood.api('PUT', path(id))]);
    const [count, mark] = [await countOf(index), await markOf(index)];
    expect(count).toBe(17 * 144 + 1);
    expect((await driftwood.api('PUT', path(id))).state).toBe('added');
    expect([await countOf(index), await markOf(index)]).toEqual([count, mark]);
  });

  test('mends a sample that lost its detector or its index, and renews one that has run out', async () => {
    const { index, detector_id } = await driftwood.api('PUT', path(id));
    const _meta = { driftwood_sample: { version: 1, added_at: Date.now() - 200 * HOUR } };
    const damages = [
      ['partial', () => driftwood.api('DELETE', `/app/detectors/${detector_id}`)],
      ['partial', () => deleteLeavingResults(detector_id)],
      ['partial', () => deleteIndices(index)],
      ['ended', () => opensearch('PUT', `/${index}/_mapping`, { _meta })],
    ] as const;
    for (const [state, damage] of damages) {
      await damage();
      expect((await cardOf(id)).state).toBe(state);
      expect((await driftwood.api('PUT', path(id))).state).toBe('added');
      expect(await countOf(index)).toBe(17 * 144 + 1);
    }
  });

  test("never touches an index or a detector that is not the sample's", async () => {
    const { index } = await cardOf(id);
    await createIndex(index, { timestamp: 'date' });
    const refusal = await driftwood.request('PUT', `/api/driftwood${path(id)}`);
    expect([refusal.status, refusal.body.error.reason]).toEqual([409, expect.stringContaining(index)]);
    await driftwood.api('DELETE', path(id));
    expect(await countOf(index)).toBe(0);
    await deleteIndices(index);

    await driftwood.api('PUT', path(id));
    const analyses = [{ features: [{ id: 'n', name: 'n', function: 'count' }] }];
    const own = await driftwood.api('POST', '/app/detectors', {
      name: 'mine',
      source: { indices: [index], time_field: 'timestamp' },
      analyses,
    });
    expect(await driftwood.api('DELETE', path(id))).toEqual({ readers: ['mine'] });
    expect((await driftwood.api('GET', `/app/detectors/${own.id}`)).detector.name).toBe('mine');
  });
});
