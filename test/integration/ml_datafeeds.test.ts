import { startDriftwood } from '../support/driftwood';
import { at, F, J, job, JobsApi, times, timeline } from '../support/jobs_api';
import { withModule } from '../support/needs';
import { createIndex, indexDocuments, opensearch, uniqueName } from '../support/opensearch';

let ml: JobsApi;
const prefix = uniqueName('ml');
const [one, calls] = [`${prefix}-one`, `${prefix}-calls`];

/** Three services; `pay` is ten times slower in minutes 100 and 101, when its counter also leaps. */
const CALLS = timeline(0, 110, (minute) =>
  times(6, (n) => {
    const service = ['cart', 'pay', 'ship'][n % 3];
    const slow = service === 'pay' && (minute === 100 || minute === 101);
    return {
      t: at(minute) + n * 9000,
      service,
      ms: (100 + ((minute * 7 + n * 3) % 11)) * (slow ? 10 : 1),
      sent: minute * 50 + (service === 'pay' && minute >= 100 ? 9000 : 0),
      agent: n < 4 ? 'Mozilla/5.0 Firefox/9' : 'curl/8',
      ...(n === 0 || slow ? { status: '503', error: 'timeout' } : { status: '200' }),
    };
  }),
);

beforeAll(async () => {
  ml = new JobsApi(await startDriftwood({ settings: { index_prefix: prefix } }));
  const keywords = (...names: string[]) => Object.fromEntries(names.map((name) => [name, 'keyword']));
  const place = { properties: { lat: { type: 'keyword' }, lon: { type: 'keyword' } } };
  await createIndex(one, {
    ...{ t: 'date', failed: 'long', dropped: 'long', place },
    ...keywords('first', 'last', 'words', 'code', 'host', 'client'),
  });
  await indexDocuments(one, [
    {
      ...{ t: '2017-03-23T13:00:00', failed: 36320, dropped: 4156, place: { lat: 41.44, lon: 90.5 } },
      ...{ first: 'JOE', last: 'SMITH ', words: 'foo bar baz', code: 'foo-bar-19' },
      ...{ host: 'www.ml.elastic.co', client: '192.0.2.7' },
    },
  ]);
  await createIndex(calls, {
    t: 'date',
    ms: 'long',
    sent: 'long',
    ...keywords('service', 'agent', 'status', 'error'),
  });
  await indexDocuments(calls, CALLS);
});
afterAll(() => ml.driftwood.cleanUp());

describe('script fields', () => {
  const t = 1490274000000;

  async function previewOf(id: string, body: object, feed: object) {
    await ml.put(`${J}/${id}`, body);
    await ml.put(`${F}/${id}-feed`, {
      job_id: id,
      indices: [one],
      query: { match_all: { boost: 1 } },
      ...feed,
    });
    return ml.get(`${F}/${id}-feed/_preview`);
  }

  withModule('lang-expression')('an expression adds two numbers', async () => {
    const script = { lang: 'expression', source: "doc['failed'].value + doc['dropped'].value" };
    const body = job({ function: 'mean', field_name: 'lost' });
    expect(await previewOf('sum', body, { script_fields: { lost: { script } } })).toEqual([
      { t, lost: 40476 },
    ]);
  });

  test('strings are joined, trimmed, recased and matched, as the datafeed is updated', async () => {
    const fieldOf = (source: string) => ({
      script_fields: { text: { script: { lang: 'painless', source } } },
    });
    const body = job({ function: 'low_info_content', field_name: 'text' });
    const joined = await previewOf('text', body, fieldOf("doc['first'].value + '_' + doc['last'].value"));
    expect(joined).toEqual([{ t, text: 'JOE_SMITH ' }]);
    for (const [text, source] of Object.entries({
      SMITH: "doc['last'].value.trim()",
      joe: "doc['first'].value.toLowerCase()",
      Joe: "def s = doc['first'].value; s.substring(0, 1).toUpperCase() + s.substring(1).toLowerCase()",
      foo_bar_baz: "/\\s/.matcher(doc['words'].value).replaceAll('_')",
      foo_19:
        "def m = /(.*)-bar-([0-9][0-9])/.matcher(doc['code'].value); m.find() ? m.group(1) + '_' + m.group(2) : ''",
    })) {
      await ml.post(`${F}/text-feed/_update`, fieldOf(source));
      expect(await ml.get(`${F}/text-feed/_preview`)).toEqual([{ t, text }]);
    }
  });

  test('domainSplit gives the subdomain and the registered domain', async () => {
    const detector = {
      function: 'high_info_content',
      field_name: 'sub',
      over_field_name: 'site',
      exclude_frequent: 'all',
    };
    const [sub, site] = [0, 1].map((part) => ({
      script: `return domainSplit(doc['host'].value).get(${part});`,
    }));
    const body = job(detector, { influencers: ['client', 'site'] });
    expect(await previewOf('split', body, { script_fields: { sub, site } })).toEqual([
      { t, client: '192.0.2.7', site: 'elastic.co', sub: 'www.ml' },
    ]);
  });

  test('two fields make a point', async () => {
    const point = { script: { source: "doc['place.lat'].value + ',' + doc['place.lon'].value" } };
    const body = job({ function: 'lat_long', field_name: 'point' });
    expect(await previewOf('point', body, { script_fields: { point } })).toEqual([
      { t, point: '41.44,90.5' },
    ]);
  });

  test('stored scripts and runtime fields are previewed without saving anything', async () => {
    const id = `${ml.driftwood.prefix}-script`;
    await opensearch('PUT', `/_scripts/${id}`, {
      script: { lang: 'painless', source: "doc['t'].value.getHour()" },
    });
    try {
      const datafeed_config = {
        indices: [one],
        script_fields: { hour: { script: { id } } },
        runtime_mappings: { twice: { type: 'long', script: "emit(2 * doc['dropped'].value)" } },
      };
      const job_config = job({ function: 'max', field_name: 'twice', by_field_name: 'hour' });
      const rows = await ml.post(`${F}/_preview`, { datafeed_config, job_config });
      expect(rows).toEqual([{ t, twice: 8312, hour: 13 }]);
      await ml.put(`${J}/saved`, job_config);
      expect(
        await ml.post(`${F}/_preview`, { datafeed_config: { ...datafeed_config, job_id: 'saved' } }),
      ).toEqual(rows);
      expect(await ml.refusal('POST', `${F}/_preview`, { datafeed_config })).toMatch(
        /^400 datafeed_config.job_id/,
      );
      const broken = { ...datafeed_config, runtime_mappings: { twice: { type: 'long', script: 'emit(' } } };
      expect(await ml.refusal('POST', `${F}/_preview`, { datafeed_config: broken, job_config })).toMatch(
        /^400 datafeed_config.runtime_mappings.twice: /,
      );
    } finally {
      await opensearch('DELETE', `/_scripts/${id}`);
    }
  });

  test('a script is tried on documents or on its own', async () => {
    const attempt = (body: object) => ml.post('/scripts/_try', body);
    expect(await attempt({ indices: one, script: "doc['first'].value" })).toMatchObject({
      samples: [{ values: ['JOE'] }],
    });
    expect(await attempt({ script: { source: 'params.a / 4.0', params: { a: 1 } } })).toEqual({
      result: '0.25',
    });
    expect(await attempt({ script: 'int a = 1;\nreturn b;' })).toMatchObject({
      error: { position: { line: 2, column: 8 } },
    });
    expect(await attempt({ indices: [one], script: 'Debug.explain(doc.dropped)' })).toMatchObject({
      explained: { to_string: '[4156]', java_class: expect.stringContaining('Longs') },
    });
    const context_setup = { index: one, document: { first: 'Ann' } };
    expect(
      await attempt({ script: "emit(doc['first'].value)", context: 'keyword_field', context_setup }),
    ).toEqual({ result: ['Ann'] });
    expect(await ml.refusal('POST', '/scripts/_try', { script: '1', size: 3 })).toMatch(
      /^400 size: needs indices/,
    );
    expect(await ml.refusal('POST', '/scripts/_try', { script: '1', indices: 'none' })).toMatch(
      /^400 indices: /,
    );
  });
});

describe('aggregations', () => {
  const latest = { t: { max: { field: 't' } } };
  const ms = { ms: { avg: { field: 'ms' } } };
  const histogram = (aggs: object, settings: object = {}) => ({
    buckets: {
      date_histogram: { field: 't', fixed_interval: '60s', time_zone: 'UTC', ...settings },
      aggs: { ...latest, ...aggs },
    },
  });
  const byService = (aggs: object, size = 100) => ({ service: { terms: { field: 'service', size }, aggs } });
  const meanMs = { function: 'mean', field_name: 'ms', by_field_name: 'service' };

  function aggregated(detectors: object, aggregations: object, analysis: object = {}, feed: object = {}) {
    const settings = { bucket_span: '2m', warm_up: 30, summary_count_field_name: 'doc_count', ...analysis };
    return job(detectors, settings, { datafeed_config: { indices: [calls], aggregations, ...feed } });
  }
  const firstRows = (job_config: object) =>
    ml.post(`${F}/_preview?start=${at(0)}&end=${at(1)}`, { job_config });

  test('nested terms, a composite, push-down and raw documents give the same records', async () => {
    const sources = [
      { minute: { date_histogram: { field: 't', fixed_interval: '60s', time_zone: 'UTC' } } },
      { service: { terms: { field: 'service' } } },
    ];
    const plain = aggregated(meanMs, {}, { summary_count_field_name: undefined });
    const bodies = {
      nested: aggregated(meanMs, histogram(byService(ms))),
      composite: aggregated(meanMs, {
        buckets: { composite: { size: 100, sources }, aggregations: { ...latest, ...ms } },
      }),
      pushed: plain,
      raw: {
        ...plain,
        datafeed_config: { indices: [calls], script_fields: { ms: { script: "doc['ms'].value" } } },
      },
    };
    const [first, ...others] = await Promise.all(
      Object.entries(bodies).map(async ([id, body]) =>
        (await ml.lookBack(id, body, at(110))).map(({ job_id, ...record }) => record),
      ),
    );
    expect(first[0]).toMatchObject({ timestamp: at(100), by_field_value: 'pay' });
    expect(first[0].record_score).toBeGreaterThanOrEqual(75);
    for (const records of others) expect(records).toEqual(first);
  });

  test("a derivative finds a counter's leap", async () => {
    const aggs = histogram({
      sent: { avg: { field: 'sent' } },
      rate: { derivative: { buckets_path: 'sent' } },
    });
    const body = aggregated({ ...meanMs, field_name: 'rate' }, byService(aggs));
    const [top] = await ml.lookBack('rate', body, at(110));
    expect(top).toMatchObject({ timestamp: at(100), by_field_value: 'pay', typical: [expect.closeTo(50)] });
  });

  test('single-bucket aggregations give their inner values', async () => {
    const errorsOf = (service: string) => ({
      filter: { term: { service } },
      aggregations: { [`${service}_errors`]: { value_count: { field: 'error' } } },
    });
    const detectors = ['cart', 'pay'].map((name) => ({ function: 'sum', field_name: `${name}_errors` }));
    const aggs = histogram(
      { cart: errorsOf('cart'), pay: errorsOf('pay') },
      { fixed_interval: undefined, interval: '60s' },
    );
    expect(await firstRows(aggregated(detectors, aggs))).toEqual([
      { t: at(0) + 45_000, cart_errors: 1, pay_errors: 0, doc_count: 6 },
    ]);
  });

  test('a value_count can be the summary count, and the histogram follows the time field', async () => {
    const aggs = histogram({ ...ms, errors: { value_count: { field: 'error' } } }, { field: 'time' });
    const body = aggregated({ function: 'avg', field_name: 'ms' }, aggs, {
      summary_count_field_name: 'errors',
    });
    expect((await ml.post(`${J}/_validate`, body)).warnings).toEqual([expect.stringContaining('names time')]);
    await ml.lookBack('counted', body, at(4));
    expect(await ml.results('counted', 'buckets')).toMatchObject([{ event_count: 2 }, { event_count: 2 }]);
  });

  test('scripts make group keys, metrics and bucket values', async () => {
    const aggs = histogram({
      browser: {
        terms: { script: "doc['agent'].value.contains('Firefox') ? 'firefox' : 'other'" },
        aggs: {
          first: { min: { field: 't' } },
          last: { max: { field: 't' } },
          lasted: {
            bucket_script: { buckets_path: { a: 'first', b: 'last' }, script: 'params.b - params.a' },
          },
          tally: {
            scripted_metric: {
              init_script: 'state.bad = 0L',
              map_script: "if (doc['status'].value.startsWith('5')) state.bad++",
              combine_script: 'state.bad',
              reduce_script: "long bad = 0; for (s in states) bad += s; return ['bad': bad]",
            },
          },
        },
      },
    });
    const detectors = ['lasted', 'tally.bad'].map((field_name) => ({
      function: 'max',
      field_name,
      by_field_name: 'browser',
    }));
    expect(await firstRows(aggregated(detectors, aggs))).toMatchObject([
      { browser: 'firefox', lasted: 27_000, 'tally.bad': 1, doc_count: 4 },
      { browser: 'other', lasted: 9000, 'tally.bad': 0, doc_count: 2 },
    ]);
  });

  test('a terms size that drops values, and an influencer that is not aggregated, give warnings', async () => {
    const body = aggregated(meanMs, histogram(byService(ms, 2)), { influencers: ['agent'] });
    expect((await ml.post(`${J}/_validate`, body)).warnings).toEqual([expect.stringContaining('agent')]);
    await ml.lookBack('dropping', body, at(10));
    const [{ warnings }] = (await ml.get(`${F}/dropping/_stats`)).datafeeds;
    expect(warnings).toContainEqual(expect.stringMatching(/service.*size/));
  });

  const good = histogram(byService(ms));
  const H = 'datafeed_config.aggregations.buckets';

  test.each([
    ['datafeed_config.aggregations: needs exactly one date_histogram', aggregated(meanMs, byService(ms))],
    [`${H}.aggs: needs a max`, aggregated(meanMs, histogram({ ...byService(ms), t: undefined }))],
    [
      `${H}.date_histogram.time_zone`,
      aggregated(meanMs, histogram(byService(ms), { time_zone: 'Asia/Tokyo' })),
    ],
    [
      `${H}.date_histogram.calendar_interval`,
      aggregated(meanMs, histogram(byService(ms), { fixed_interval: undefined, calendar_interval: 'month' })),
    ],
    ['analysis_config.bucket_span', aggregated(meanMs, good, { bucket_span: '90s' })],
    ['datafeed_config.frequency', aggregated(meanMs, good, {}, { frequency: '90s' })],
    [
      'analysis_config.summary_count_field_name',
      aggregated(meanMs, good, { summary_count_field_name: null }),
    ],
    ['analysis_config.detectors.0.by_field_name', aggregated(meanMs, histogram(ms))],
    [
      'datafeed_config.script_fields',
      aggregated(meanMs, good, {}, { script_fields: { a: { script: '1' } } }),
    ],
  ])('a broken requirement is named: %s', async (reason, body) => {
    expect(await ml.refusal('PUT', `${J}/refused`, body)).toContain(`400 ${reason}`);
  });
});
