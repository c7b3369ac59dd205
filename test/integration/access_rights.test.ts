/** Owners, sharing and jobs on a secured cluster. */
import { D, feature, minutes } from '../support/detectors_api';
import { at, job, timeline } from '../support/jobs_api';
import { storeAt } from '../support/jobs';
import { withModule } from '../support/needs';
import { createIndex, indexDocuments, opensearch } from '../support/opensearch';
import { startReceiver, type Receiver } from '../support/receiver';
import { JOB_USER, reading, Secured, withProxy, type User } from '../support/secured';
import { eventually, until } from '../support/until';

const J = '/_ml/anomaly_detectors';
const secured = new Secured();
const [shop, hr, open] = ['shop', 'hr', 'open'].map((name) => `${secured.data}-${name}`);
const customIndex = `opensearch-ad-plugin-result-${secured.data}`;

let ada: User, bob: User, eve: User;
let receiver: Receiver;
let count = 0;

const config = (indices: string[], changes: object = {}) => ({
  name: `d${++count}`,
  source: { indices, time_field: 't' },
  interval_ms: 60_000,
  analyses: [{ partition: ['host'], features: [{ id: 'n', name: 'n', function: 'count' }] }],
  ...changes,
});
const path = (id: string) => `/app/detectors/${id}`;
const share = (owner: User, id: string, ...shared_with: object[]) =>
  owner.api('PUT', `${path(id)}/sharing`, { shared_with });
const to = ({ name }: User, right = 'read') => ({ kind: 'user', name, right });
const listed = async (user: User): Promise<string[]> =>
  (await user.api('GET', '/app/rules')).detectors.map(({ id }) => id);

async function analyse(user: User, id: string): Promise<any> {
  await user.api('POST', `${path(id)}/history`, { from: at(0), until: at(5) });
  return until(async () => {
    const [run] = (await user.api('GET', path(id))).history;
    return !run.open && !run.lease && run;
  });
}

async function analysed(user: User, body: object): Promise<string> {
  const { id } = await user.api('POST', '/app/detectors', body);
  expect(await analyse(user, id)).toMatchObject({ state: 'FINISHED' });
  return id;
}

async function hostsIn(user: User, id: string, index = ''): Promise<string[]> {
  const { hits } = await user.api('POST', `${D}/results/_search/${index}`, {
    size: 100,
    query: { term: { detector_id: id } },
  });
  return [...new Set<string>(hits.hits.map(({ _source }) => _source.entity[0].value))].sort();
}

beforeAll(async () => {
  receiver = await startReceiver();
  await secured.start({ settings: { webhook_hosts: [receiver.host], direct_read_indices: [`${open}*`] } }, [
    reading(`${open}*`),
  ]);
  [ada, bob, eve] = await Promise.all([
    secured.user('ada', [reading(shop), reading(hr), reading(open)]),
    secured.user('bob', [reading(shop, { term: { host: 'shop-b' } })], { backendRoles: ['oncall'] }),
    secured.user('eve', [reading(open), reading(shop)], { listed: false }),
  ]);
  for (const [index, stem] of [
    [shop, 'shop'],
    [hr, 'hr'],
    [open, 'open'],
  ]) {
    await createIndex(index, { t: 'date', host: 'keyword' }, secured.url);
    await indexDocuments(
      index,
      timeline(0, 5, () => ['a', 'b'].map((host) => ({ host: `${stem}-${host}` }))),
      secured.url,
    );
  }
});
afterAll(() => Promise.all([secured.cleanUp(), receiver?.close()]));

describe('jobs', () => {
  test("read as the owner, within the owner's document filter", async () => {
    expect(await hostsIn(bob, await analysed(bob, config([shop])))).toEqual(['shop-b']);
    expect(await hostsIn(ada, await analysed(ada, config([shop])))).toEqual(['shop-a', 'shop-b']);
  });

  test('pause when the owner loses the right, name it, and resume', async () => {
    const cy = await secured.user('cy', [reading(shop)]);
    const { id } = await cy.api('POST', '/app/detectors', config([shop], { interval_ms: 1000 }));
    const runOf = async () => (await secured.admin.api('GET', path(id))).profile.run;
    await cy.api('POST', `${path(id)}/start`);
    await cy.grant([]);
    await eventually(async () =>
      expect((await runOf()).error).toMatchObject({
        kind: 'source_forbidden',
        message: expect.stringContaining('no permissions for [indices:data/read/'),
      }),
    );
    expect(await cy.refusal('GET', path(id))).toMatch(`403 You need the right to read ${shop}`);
    expect(await listed(cy)).toEqual([]);
    await cy.grant([reading(shop)]);
    await until(async () => !(await runOf()).error);
    await cy.grant([]);
    await cy.api('DELETE', path(id));
  });

  test('are not saved for a user whom the job user may not impersonate', async () => {
    expect(await eve.refusal('POST', '/app/detectors', config([shop]))).toMatch(
      /^403 The job user cannot read as .*rest_impersonation_user/,
    );
  });

  test('read listed indices directly, for users who may read them, and look nothing up', async () => {
    expect(await hostsIn(eve, await analysed(eve, config([open])))).toEqual(['open-a', 'open-b']);
    expect(await bob.refusal('POST', '/app/detectors', config([open]))).toMatch(/^403 no permissions/);
    expect(await eve.refusal('POST', '/app/detectors', config([open, shop]))).toMatch(
      /^403 The job user cannot read as/,
    );
    const query = { terms: { host: { index: `${secured.prefix}-detectors`, id: 'x', path: 'name' } } };
    const body = { ...job({ function: 'count' }), datafeed_config: { indices: [open], query } };
    expect(await eve.refusal('PUT', `${J}/lookup`, body)).toMatch(/^403 .*cannot use a terms lookup/);
  });

  withProxy('are not saved if they would run with other roles, or as the job user', async () => {
    const dee = await secured.user('dee', [reading(shop)]);
    secured.proxy.tokenRoles[dee.name] = ['from-token'];
    expect(await dee.refusal('POST', '/app/detectors', config([shop]))).toMatch(
      /^403 Jobs would read with other roles than yours: .*from-token/,
    );
    secured.proxy.before = ({ headers }) => void delete headers.opendistro_security_impersonate_as;
    const refusal = await ada.refusal('POST', '/app/detectors', config([shop]));
    secured.proxy.before = undefined;
    expect(refusal).toMatch(/^403 .*opendistro_security_impersonate_as has no effect/);
    expect(secured.proxy.log.filter((line) => line.startsWith(JOB_USER) && line.includes(shop))).toEqual([]);
  });

  withProxy('without an owner wait for an administrator', async () => {
    const { owner, ...detector } = await ada.api('POST', '/app/detectors', config([shop]));
    await storeAt(secured.prefix).detectors.update(detector, {});
    expect(await ada.refusal('GET', path(detector.id))).toMatch(/^404/);
    expect((await analyse(secured.admin, detector.id)).error.message).toMatch(/has no owner/);
    expect((await share(secured.admin, detector.id, to(ada))).owner.name).toBe(secured.admin.name);
    expect(await analyse(secured.admin, detector.id)).toMatchObject({ state: 'FINISHED' });
  });
});

describe('the caller', () => {
  withProxy.each([
    [{ status: 400, body: { error: 'something else' } }, 503],
    [{ status: 404, body: 'Not found' }, 503],
    [{ status: 200, body: {} }, 503],
    [{ status: 500, body: {} }, 500],
    [{ status: 401, body: 'Unauthorized' }, 401],
  ])('is refused if authinfo answers %j', async (answer, status) => {
    // The host has just let her in, so the refusal is the plugin's own.
    await ada.api('GET', '/_ml/info');
    secured.proxy.before = ({ path, headers }) =>
      path.includes('authinfo') && headers.authorization === ada.headers.authorization ? answer : undefined;
    const reply = await secured.driftwood.request('GET', '/api/driftwood/app/rules', undefined, {
      ...ada.headers,
      cookie: `try=${++count}`,
    });
    secured.proxy.before = undefined;
    expect([reply.status, reply.body.error.reason]).toEqual([status, expect.any(String)]);
  });

  withProxy('is asked about once for many requests', async () => {
    const { id } = await ada.api('POST', '/app/detectors', config([shop]));
    const from = secured.proxy.log.length;
    await Promise.all(Array.from({ length: 20 }, () => ada.api('GET', path(id))));
    expect(secured.proxy.log.slice(from).filter((line) => line.startsWith(ada.name)).length).toBeLessThan(6);
  });
});

describe('sharing', () => {
  test("shows the owner's view to users and roles, until it is taken back", async () => {
    const id = await analysed(ada, config([shop]));
    expect(await hostsIn(bob, id)).toEqual([]);
    await share(ada, id, { kind: 'backend_role', name: 'oncall' });
    expect(await hostsIn(bob, id)).toEqual(['shop-a', 'shop-b']);
    expect(await bob.api('GET', path(id))).toMatchObject({ right: 'read', user: bob.name });
    await share(ada, id, { kind: 'role', name: `${secured.prefix}-user`, right: 'change' });
    expect(await bob.api('GET', path(id))).toMatchObject({ right: 'change' });
    expect(await bob.refusal('PUT', `${path(id)}/sharing`, { shared_with: [] })).toMatch(
      /^403 .*only its owner/,
    );
    await share(ada, id, { kind: 'user', name: 'oncall' });
    expect(await bob.refusal('GET', path(id))).toMatch(/^404/);
  });

  test('does not show what was drawn from an earlier source', async () => {
    const body = config([hr]);
    const id = await analysed(ada, body);
    await ada.api('PUT', path(id), { ...body, source: { ...body.source, indices: [shop] } });
    await share(ada, id, to(bob));
    expect(await hostsIn(ada, id)).toEqual(['hr-a', 'hr-b']);
    expect(await hostsIn(bob, id)).toEqual([]);
    expect(await bob.refusal('GET', path(id))).toMatch(`403 You need the right to read ${hr}`);
  });

  test('an editor becomes the owner by changing what is read, and inherits nothing', async () => {
    const body = config([shop]);
    const id = await analysed(ada, body);
    await share(ada, id, to(bob, 'change'), to(eve));
    await ada.api('PUT', `${path(id)}/alerts`, { webhook: { url: receiver.url } });
    const { anomaly_detector: unchanged } = await bob.api('GET', `${D}/${id}`);
    expect((await bob.api('PUT', `${D}/${id}`, unchanged)).anomaly_detector.user.name).toBe(ada.name);
    const described = await bob.api('PUT', path(id), { ...body, description: 'Ours', delay_ms: 1000 });
    expect([described.owner.name, await hostsIn(bob, id)]).toEqual([ada.name, ['shop-a', 'shop-b']]);

    const changed = { ...body, influencers: ['host'] };
    const unconfirmed = /^409 .*deletes its results.*take_over=true/;
    expect(await bob.refusal('PUT', path(id), changed)).toMatch(unconfirmed);
    expect(await bob.refusal('PUT', `${D}/${id}`, { ...unchanged, shingle_size: 4 })).toMatch(unconfirmed);
    const confirmed = `${path(id)}?take_over=true`;
    expect(await bob.refusal('PUT', confirmed, { ...changed, name: 'd1' })).toMatch(/^409 The name d1/);
    expect(await hostsIn(ada, id)).toEqual(['shop-a', 'shop-b']);
    expect((await bob.api('PUT', confirmed, changed)).owner.name).toBe(bob.name);
    expect(await hostsIn(secured.admin, id)).toEqual([]);
    expect([await listed(ada), await listed(eve)].flat()).not.toContain(id);
    expect((await bob.api('GET', `${path(id)}/alerts`)).settings).toBeUndefined();
    await analyse(bob, id);
    expect(await hostsIn(bob, id)).toEqual(['shop-b']);
  });

  test("a datafeed's id is taken for all users, and an editor must confirm taking its job over", async () => {
    const fed = { ...job({ function: 'count' }), datafeed_config: { datafeed_id: 'feed', indices: [shop] } };
    await ada.api('PUT', `${J}/hers`, fed);
    await bob.api('PUT', `${J}/his`, job({ function: 'count' }));
    const population = [{ over: 'host', features: [{ id: 'n', name: 'n', function: 'count' }] }];
    for (const [method, route, body] of [
      ['PUT', `${J}/other`, fed],
      ['PUT', '/_ml/datafeeds/feed', { job_id: 'his', indices: [shop] }],
      ['POST', '/app/detectors', config([shop], { name: 'Feed', analyses: population })],
    ] as const) {
      expect(await bob.refusal(method, route, body)).toMatch(/^400 A datafeed with the id 'feed' exists/);
    }

    await share(ada, 'hers', to(bob, 'change'));
    const update = { query: { term: { host: 'shop-b' } } };
    expect(await bob.refusal('POST', '/_ml/datafeeds/feed/_update', update)).toMatch(/^409 .*take_over=true/);
    await bob.api('POST', '/_ml/datafeeds/feed/_update?take_over=true', update);
    expect((await bob.api('GET', path('hers'))).detector.owner.name).toBe(bob.name);
  });

  withProxy('holds where the cluster leaves forbidden indices out of a search', async () => {
    secured.proxy.lenient = true;
    try {
      const [some, none] = await Promise.all(
        [[shop, hr], [`${hr}-old-*`]].map(async (indices) => {
          const { job_id } = await ada.api('PUT', `${J}/j${++count}`, {
            ...job({ function: 'count' }),
            datafeed_config: { indices },
          });
          await share(ada, job_id, to(bob));
          return job_id;
        }),
      );
      expect(await bob.refusal('GET', path(some))).toMatch(/^403 .*on some of them/);
      expect(await bob.refusal('GET', path(none))).toMatch(/^403 .*no permissions/);
      const body = { ...job({ function: 'count' }), datafeed_config: { indices: [`${open}*`] } };
      expect(await bob.refusal('PUT', `${J}/direct`, body)).toMatch(/^403 .*on some of them/);
    } finally {
      secured.proxy.lenient = false;
    }
  });
});

describe('results', () => {
  test("a user's search stays within their detectors", async () => {
    const [hers, his] = [await analysed(ada, config([hr])), await analysed(bob, config([shop]))];
    const hosts = (terms: object = {}) => ({
      nested: { path: 'entity' },
      aggs: { hosts: { terms: { field: 'entity.value', ...terms } } },
    });
    const search = { size: 1, query: { term: { detector_id: his } }, aggs: { entity: hosts() } };
    const reply = await bob.api('POST', `${D}/results/_search`, search);
    expect([reply.hits.max_score, reply.aggregations.entity.hosts.buckets.map(({ key }) => key)]).toEqual([
      0,
      ['shop-b'],
    ]);
    const lookup = { terms: { name: { index: `${secured.prefix}-detectors`, id: hers, path: 'name' } } };
    for (const route of ['_search', 'results/_search', 'tasks/_search']) {
      expect(await bob.refusal('POST', `${D}/${route}`, { aggs: { all: { global: {} } } })).toMatch(
        /^400 aggs.all.global: is not allowed/,
      );
      expect(
        await bob.refusal('POST', `${D}/${route}`, { aggs: { a: hosts({ min_doc_count: 0 }) } }),
      ).toMatch(/^400 .*min_doc_count/);
      expect(
        await bob.refusal(
          'GET',
          `${D}/${route}?source=${encodeURIComponent(JSON.stringify({ query: lookup }))}`,
        ),
      ).toMatch(/^400 query.terms.name/);
    }
    expect(await bob.refusal('DELETE', `${D}/results`, { query: lookup })).toMatch(/^400 query.terms.name/);
    await bob.api('DELETE', `${D}/results`, { query: { match_all: {} } });
    expect([await hostsIn(ada, hers), await hostsIn(bob, his)]).toEqual([['hr-a', 'hr-b'], []]);
  });

  test("a deleted detector's are for administrators, and do not pass to a job with its id", async () => {
    const id = await analysed(ada, config([hr]));
    await ada.api('DELETE', `${D}/${id}`);
    expect([await hostsIn(ada, id), await hostsIn(secured.admin, id)]).toEqual([[], ['hr-a', 'hr-b']]);
    expect(await bob.refusal('PUT', `${J}/${id}`, job({ function: 'count' }))).toMatch(
      /^400 .*results of a deleted detector/,
    );
  });

  test('a custom index takes the rights to read and write it', async () => {
    const body = config([hr], { results: { index: customIndex } });
    const fay = await secured.user('fay', [reading(hr), reading(`${customIndex}*`)]);
    expect(await ada.refusal('POST', '/app/detectors', body)).toMatch(
      /^403 .*result index .*indices:data\/read\/search/,
    );
    expect(await fay.refusal('POST', '/app/detectors', body)).toMatch(
      /^403 .*result index .*indices:data\/write/,
    );
    await fay.grant([
      reading(hr),
      { index_patterns: [`${customIndex}*`], allowed_actions: ['read', 'write'] },
    ]);
    const id = await analysed(fay, body);
    await fay.api('POST', '/app/detectors', { ...body, name: 'second' });
    expect(await hostsIn(fay, id, customIndex)).toEqual(['hr-a', 'hr-b']);
    expect(await ada.refusal('POST', `${D}/results/_search/${customIndex}`)).toMatch(
      /^403 No detector that you may see/,
    );
    await fay.api('DELETE', `${D}/${id}`);
    await opensearch(
      'POST',
      `/${secured.prefix}-buckets/_delete_by_query?refresh`,
      { query: { term: { detector_id: id } } },
      secured.url,
    );
    expect(await bob.refusal('PUT', `${J}/${id}`, job({ function: 'count' }))).toMatch(
      /^400 .*results of a deleted detector/,
    );
  });

  withModule('ingest-common')('an ingest pipeline takes an administrator', async () => {
    const pipeline = `/_ingest/pipeline/${secured.data}`;
    await opensearch('PUT', pipeline, { processors: [{ set: { field: 'team', value: 'hr' } }] }, secured.url);
    const body = {
      name: 'piped',
      indices: [hr],
      time_field: 't',
      detection_interval: minutes(1),
      feature_attributes: [feature('n', { value_count: { field: 'host' } })],
      result_pipeline: secured.data,
    };
    const replies = [await ada.refusal('POST', D, body), (await secured.admin.call('POST', D, body)).status];
    await opensearch('DELETE', pipeline, undefined, secured.url);
    expect(replies).toEqual([expect.stringMatching(/^403 .*takes the role all_access/), 201]);
  });
});

describe('filter lists and calendars', () => {
  test('a list is usable by its owner, and by the editors of its detectors', async () => {
    await ada.api('PUT', '/_ml/filters/staff', { items: ['hr-a'] });
    const body = job({
      function: 'count',
      by_field_name: 'host',
      custom_rules: [{ scope: { host: { filter_id: 'staff' } } }],
    });
    expect(await bob.refusal('PUT', `${J}/peek`, body)).toMatch(/^400 .*no filter list "staff"/);
    await ada.api('PUT', `${J}/ruled`, body);
    await share(ada, 'ruled', to(bob, 'change'));
    expect((await bob.api('POST', '/_ml/filters/staff/_update', { add_items: ['x'] })).items).toEqual([
      'hr-a',
      'x',
    ]);
    await bob.api('PUT', `${J}/peek`, body);
    await share(ada, 'ruled');
    expect(await bob.api('GET', '/_ml/filters')).toEqual({ count: 0, filters: [] });
  });

  test('a calendar for all silences only what its owner may change', async () => {
    await bob.api('PUT', '/_ml/calendars/everything', { job_ids: ['_all'] });
    await bob.api('POST', '/_ml/calendars/everything/events', {
      events: [{ description: 'Quiet', start_time: at(0), end_time: at(5) }],
    });
    const eventsOf = async (user: User) => {
      const id = `j${++count}`;
      await user.api('PUT', `${J}/${id}`, job({ function: 'count' }));
      await user.api('POST', `${J}/${id}/_open`);
      await user.api('POST', `${J}/${id}/_data`, { t: at(1) });
      await user.api('POST', `${J}/${id}/_close`);
      return (await user.api('GET', `${J}/${id}/results/buckets`)).buckets[0].scheduled_events ?? [];
    };
    expect([await eventsOf(bob), await eventsOf(ada)]).toEqual([['Quiet'], []]);
    expect((await ada.api('GET', '/_ml/calendars')).count).toBe(0);
  });
});
