/** Masked fields, hidden fields and document filters on a secured cluster. */
import { at, job, timeline, times } from '../support/jobs_api';
import { createIndex, indexDocuments, opensearch } from '../support/opensearch';
import { startReceiver, type Receiver } from '../support/receiver';
import { reading, Secured, type User } from '../support/secured';
import { until } from '../support/until';

const J = '/_ml/anomaly_detectors';
const HOSTS = ['web-a', 'web-b', 'web-c'];
const HASH = /^[\da-f]{64}$/;
const secured = new Secured();
const sum = { id: 'f', name: 'f', function: 'sum', field: 'bytes' };

let clear: User, blind: User;
let receiver: Receiver;
let count = 0;

const path = (id: string) => `/app/detectors/${id}`;
const config = (index: string, changes: object = {}, source: object = {}) => ({
  name: `d${++count}`,
  source: { indices: [index], time_field: 't', ...source },
  interval_ms: 60_000,
  analyses: [{ partition: ['host'], features: [sum] }],
  ...changes,
});
const traffic = (bytes = 99) =>
  HOSTS.map((host) => ({ host, bytes, team: host.at(-1), line: `Hello ${host}` }));

/** In two segments, so that the index has global ordinals. */
async function newIndex(documents = timeline(0, 6, () => traffic())): Promise<string> {
  const index = `${secured.data}-${++count}`;
  await createIndex(
    index,
    { t: 'date', host: 'keyword', team: 'keyword', bytes: 'long', line: 'text' },
    secured.url,
  );
  for (const part of [documents.slice(0, 2), documents.slice(2)])
    await indexDocuments(index, part, secured.url);
  return index;
}

async function analyse(user: User, id: string): Promise<any> {
  await user.api('POST', `${path(id)}/history`, { from: at(0), until: at(6) });
  return until(async () => {
    const [run] = (await user.api('GET', path(id))).history;
    return !run.open && !run.lease && run;
  });
}

async function resultsOf(id: string): Promise<any[]> {
  const results = `/${secured.prefix}-results`;
  await opensearch('POST', `${results}/_refresh`, undefined, secured.url);
  const { hits } = await opensearch(
    'POST',
    `${results}/_search`,
    { size: 1000, query: { term: { detector_id: id } } },
    secured.url,
  );
  return hits.hits.map(({ _source }) => _source);
}

async function entitiesOf(user: User, body: object): Promise<{ id: string; names: string[] }> {
  const { id } = await user.api('POST', '/app/detectors', body);
  expect(await analyse(user, id)).toMatchObject({ state: 'FINISHED' });
  return { id, names: [...new Set((await resultsOf(id)).map(({ entity }) => entity[0].value))].sort() };
}

beforeAll(async () => {
  receiver = await startReceiver();
  await secured.start({ settings: { webhook_hosts: [receiver.host] } });
  const all = reading(`${secured.data}-*`);
  clear = await secured.user('clear', [all]);
  blind = await secured.user('blind', [{ ...all, masked_fields: ['host', 'line'] }]);
});
afterAll(() => Promise.all([secured.cleanUp(), receiver?.close()]));

describe('a masked field', () => {
  const hashes = HOSTS.map(() => expect.stringMatching(HASH));
  const inner = { t: { max: { field: 't' } }, bytes: { sum: { field: 'bytes' } } };
  const date_histogram = { field: 't', fixed_interval: '1m' };
  const host = { terms: { field: 'host' } };
  const tree = (root: object) => ({ aggregations: { root }, count_field: 'doc_count' });

  describe.each([
    ['split fields', { page_size: 2 }],
    [
      'a terms aggregation',
      tree({ date_histogram, aggs: { t: inner.t, host: { ...host, aggs: { bytes: inner.bytes } } } }),
    ],
    [
      'a composite aggregation',
      tree({ composite: { size: 2, sources: [{ when: { date_histogram } }, { host }] }, aggs: inner }),
    ],
  ])('in %s', (_, source) => {
    test('stays masked after an unmasked owner has read it', async () => {
      const index = await newIndex();
      expect((await entitiesOf(clear, config(index, {}, source))).names).toEqual(HOSTS);
      expect((await entitiesOf(blind, config(index, {}, source))).names).toEqual(hashes);
    });

    test("stays clear for others after a masked user's own search", async () => {
      const index = await newIndex();
      await blind.search(index, { size: 0, aggs: { all: { composite: { sources: [{ host }] } } } });
      const values = await clear.api('POST', '/app/wizard/values', {
        source: { indices: [index] },
        field: 'host',
        prefix: '',
      });
      expect(values.value.map(({ value }) => value)).toEqual(HOSTS);
      expect((await entitiesOf(clear, config(index, {}, source))).names).toEqual(HOSTS);
    });
  });

  test("finds its entity's documents, and its values by their start", async () => {
    const index = await newIndex();
    const { id, names } = await entitiesOf(blind, config(index));
    const entity = [{ name: 'host', value: names[0] }];
    const found = await blind.api('POST', '/app/views/documents', {
      detector: id,
      from: at(0),
      to: at(6),
      entity,
    });
    expect(found.documents.map(({ source }) => source.host)).toEqual(times(6, () => names[0]));
    const asked = { source: { indices: [index] }, field: 'host', prefix: names[0].slice(0, 9) };
    expect((await blind.api('POST', '/app/wizard/values', asked)).value).toEqual([
      { value: names[0], count: 6 },
    ]);
  });

  test('stays masked in influencers, examples and alerts', async () => {
    const start = Math.ceil(Date.now() / 1000) * 1000 - 100_000;
    const seconds = (from: number, to: number, bytes: number) =>
      times(to - from, (n) =>
        traffic(bytes + (n % 3)).map((each) => ({ ...each, t: start + (from + n) * 1000 })),
      ).flat();
    const index = await newIndex([...seconds(0, 100, 99), ...seconds(100, 160, 9999)]);
    await clear.search(index, { size: 0, aggs: { host } });
    const live = config(index, {
      interval_ms: 1000,
      delay_ms: 3000,
      model: { warm_up: 32 },
      influencers: ['host'],
    });
    const { id } = await blind.api('POST', '/app/detectors', live);
    await blind.api('PUT', `${path(id)}/alerts`, { webhook: { url: `${receiver.url}/masked` } });
    await blind.api('POST', `${path(id)}/start`);
    const categories = job(
      { function: 'count', by_field_name: 'mlcategory' },
      { categorization_field_name: 'line' },
    );
    await blind.api('PUT', `${J}/lines`, { ...categories, datafeed_config: { indices: [await newIndex()] } });
    await blind.api('POST', `${J}/lines/_open`);
    await blind.api('POST', '/_ml/datafeeds/lines/_start', { end: at(6) });
    await until(async () => (await blind.api('GET', `${J}/lines/_stats`)).jobs[0].state === 'closed');
    await until(() => receiver.taken('/masked').length > 0);
    await blind.api('POST', `${path(id)}/stop`);
    const shown = [
      await resultsOf(id),
      await blind.api('GET', `${J}/lines/results/categories`),
      receiver.taken('/masked'),
    ];
    for (const text of shown.map((each) => JSON.stringify(each))) {
      expect(text).toMatch(/[\da-f]{64}/);
      expect(text).not.toContain('web-');
    }
  });
});
