/** Masked fields, hidden fields and document filters on a secured cluster. */
import { detectorSchema } from '../../common/detector';
import { Random } from '../../server/engine/random';
import { explainIncident } from '../../server/jobs/causes';
import { clusterOf } from '../../server/source/client';
import { rangesOn } from '../../server/source/read/range_filter';
import { at, job, timeline, times } from '../support/jobs_api';
import { createIndex, indexDocuments, opensearch, openSearchClient } from '../support/opensearch';
import { startReceiver, type Receiver } from '../support/receiver';
import { reading, Secured, type User } from '../support/secured';
import { eventually, until } from '../support/until';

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

  test('is searched for causes, and named by its hash', async () => {
    const random = new Random(1);
    const requests = timeline(0, 6, (minute) =>
      times(200, () => {
        const [host, team] = [HOSTS[random.below(3)], 'xy'[random.below(2)]];
        return { host, team, bytes: minute === 5 && host === 'web-b' && team === 'y' ? 999 : 99 };
      }),
    );
    const detector = detectorSchema.parse(
      config(await newIndex(requests), { analyses: [{ features: [sum] }] }),
    );
    const question = { range: { start: at(5), end: at(6) }, feature_id: 'f' };
    const client = openSearchClient(new URL(secured.url).origin);
    const placesFor = async ({ headers }: User) =>
      (await explainIncident(clusterOf(client, headers), detector, question)).causes.map(
        ({ where }) => where,
      );
    try {
      expect(await placesFor(clear)).toEqual([{ host: 'web-b', team: 'y' }]);
      expect(await placesFor(blind)).toEqual([{ host: expect.stringMatching(HASH), team: 'y' }]);
    } finally {
      await client.close();
    }
  });

  test('is not read in ranges, so its detector stays whole', async () => {
    const detector = detectorSchema.parse(config(await newIndex()));
    const client = openSearchClient(new URL(secured.url).origin);
    const rangesFor = ({ headers }: User) => rangesOn(clusterOf(client, headers), detector, 'host');
    expect(await Promise.all([clear, blind].map(rangesFor)).finally(() => client.close())).toEqual([
      { field: 'host', searched: 'host', ordering: 'text' },
      { obstacle: 'host is masked, so no query finds its values' },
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

describe('a field that is hidden from the owner later', () => {
  const all = reading(`${secured.data}-*`);

  test('pauses the detector, also over a restart, and is never scored', async () => {
    const start = Math.floor(Date.now() / 1000) * 1000 - 10_000;
    const index = await newIndex(times(130, (n) => ({ ...traffic()[0], t: start + n * 1000 })));
    const owner = await secured.user('summing', [all]);
    const query = { term: { team: 'a' } };
    const ids: Record<string, string> = {};
    for (const [field, features, source] of [
      ['bytes', [sum], {}],
      ['team', [{ id: 'n', name: 'n', function: 'count' }], { query }],
    ] as const) {
      const body = config(index, { interval_ms: 1000, delay_ms: 0, analyses: [{ features }] }, source);
      ids[field] = (await owner.api('POST', '/app/detectors', body)).id;
      await owner.api('POST', `${path(ids[field])}/start`);
    }
    const profileOf = async (field: string) => (await secured.admin.api('GET', path(ids[field]))).profile;
    const each = (check: (field: string) => Promise<unknown>) => Promise.all(Object.keys(ids).map(check));
    const paused = (field: string) =>
      eventually(
        async () => expect((await profileOf(field)).diagnosis.problem).toContain(`The field ${field} is no`),
        { timeoutMs: 30_000 },
      );
    await each((field) => until(async () => (await profileOf(field)).run.counts.processed_record_count > 0));

    await owner.grant([{ ...all, fls: ['~bytes', '~team'] }]);
    await each(paused);
    await each((field) => owner.api('POST', `${path(ids[field])}/stop`));
    await each((field) => owner.api('POST', `${path(ids[field])}/start`));
    await each(paused);
    const shownAt = Date.now();
    await owner.grant([all]);
    await each(async (field) => {
      await until(async () => (await profileOf(field)).run.cursor > shownAt);
      await owner.api('POST', `${path(ids[field])}/stop`);
      const values = (await resultsOf(ids[field])).map(({ feature_data }) => feature_data[0].data);
      expect(new Set(values)).toEqual(new Set([field === 'bytes' ? 99 : 1]));
    });
  });

  test('fails a new analysis, also in a custom aggregation, where a filter on an absent field does not', async () => {
    const [index, owner] = [await newIndex(), await secured.user('analyst', [all])];
    const custom = { id: 'f', name: 'f', function: 'aggregation', aggregation: { sum: { field: 'bytes' } } };
    const query = { bool: { must_not: { exists: { field: 'error' } } } };
    const ids: string[] = [];
    for (const feature of [custom, { id: 'n', name: 'n', function: 'count' }])
      ids.push(
        (
          await owner.api(
            'POST',
            '/app/detectors',
            config(index, { analyses: [{ features: [feature] }] }, { query }),
          )
        ).id,
      );
    await owner.grant([{ ...all, fls: ['~bytes'] }]);
    expect(await Promise.all(ids.map((id) => analyse(owner, id)))).toMatchObject([
      {
        state: 'FAILED',
        error: { kind: 'field_missing', message: expect.stringContaining('The field bytes') },
      },
      { state: 'FINISHED' },
    ]);
  });
});

test('a user whose document filter has a lookup sees what is shared, and is told why they cannot own it', async () => {
  const [index, other, teams] = [await newIndex(), await newIndex(), `${secured.data}-teams`];
  const lookup = { terms: { team: { index: teams, id: '${user.name}', path: 'teams' } } };
  const member = await secured.user('member', [reading(index, lookup)]);
  await opensearch('PUT', `/${teams}/_doc/${member.name}?refresh`, { teams: ['a'] }, secured.url);
  const explained = /^403 .*document filter has a terms lookup.*can own the detector and share it/;
  const source = { indices: [index], time_field: 't' };
  expect(await member.refusal('POST', '/app/detectors', config(index))).toMatch(explained);
  expect(await member.refusal('POST', '/app/wizard/outline', source)).toMatch(explained);
  expect(await member.refusal('POST', '/app/wizard/indices', { search: `${index},` })).toMatch(explained);

  const { id } = await entitiesOf(clear, config(index));
  const { id: wider } = await clear.api(
    'POST',
    '/app/detectors',
    config(index, {}, { indices: [index, other] }),
  );
  for (const each of [id, wider])
    await clear.api('PUT', `${path(each)}/sharing`, { shared_with: [{ kind: 'user', name: member.name }] });
  // The search of both indices then succeeds, and only the comparison of shards tells.
  if (secured.proxy) secured.proxy.lenient = true;
  expect((await member.api('GET', '/app/rules')).detectors.map((each) => each.id)).toEqual([id]);
  const totalOf = async (value: string) =>
    (
      await member.api('POST', '/app/views/documents', {
        detector: id,
        from: at(0),
        to: at(6),
        entity: [{ name: 'host', value }],
      })
    ).total;
  expect([await totalOf('web-a'), await totalOf('web-b')]).toEqual([6, 0]);
});
