import { parse } from 'tldts';
import { MINUTE } from '../../common/duration';
import { checkSource } from '../../server/source/advice/check';
import { previewRows } from '../../server/source/advice/preview';
import { entityCount } from '../../server/source/advice/probes';
import { publicSuffixRules } from '../../server/source/scripts/public_suffixes';
import { sampleDocuments } from '../../server/source/advice/samples';
import { executeScript, tryScript } from '../../server/source/scripts/script_trial';
import { withModule } from '../support/needs';
import { createIndex, indexDocuments, opensearch } from '../support/opensearch';
import { configFor, readAll, sourceFixture, T0 } from '../support/sources';

const { cluster, prefix: index } = sourceFixture('scripts');
const source = { indices: [index], time_field: 't' };
const range = { start: T0, end: T0 + MINUTE };

const preview = (definition: object, feature = 'distinct_count') =>
  previewRows(cluster, configFor({ ...source, script_fields: { made: definition } }, [`${feature}:made`]));

beforeAll(async () => {
  await createIndex(index, {
    t: 'date',
    sent: 'long',
    lost: 'long',
    first: 'keyword',
    last: 'keyword',
    route: 'keyword',
    name: 'keyword',
    north: 'keyword',
    east: 'keyword',
  });
  await indexDocuments(index, [
    {
      t: T0,
      sent: 120,
      lost: 7,
      first: 'ADA',
      last: 'KING  ',
      route: 'gate b 42',
      name: 'cdn.eu.example.co.uk',
      north: 59.91,
      east: 10.75,
    },
  ]);
});

describe('script fields', () => {
  test.each([
    ["doc['first'].value + '/' + doc['last'].value", 'ADA/KING  '],
    ["doc['last'].value.trim()", 'KING'],
    ["doc['first'].value.toLowerCase()", 'ada'],
    ["def s = doc['first'].value; s.substring(0, 1) + s.substring(1).toLowerCase()", 'Ada'],
    ["/\\s/.matcher(doc['route'].value).replaceAll('-')", 'gate-b-42'],
    [
      "def m = /(\\w+) b (\\d+)/.matcher(doc['route'].value); m.find() ? m.group(1) + m.group(2) : ''",
      'gate42',
    ],
    ["return domainSplit(doc['name'].value).get(0);", 'cdn.eu'],
    [
      "domainSplit (doc['name'].value, params)[1] + ' domainSplit(' // domainSplit(",
      'example.co.uk domainSplit(',
    ],
    ['params._source.sent', 120],
    ["['b', 'a']", 'a,b'],
    ['null', undefined],
  ])('%s', async (script, made) => {
    expect(await preview({ script })).toEqual([{ t: T0, made }]);
  });

  withModule('lang-expression')('in the expression language', async () => {
    expect(
      await preview(
        { script: { lang: 'expression', source: "doc['sent'].value + doc['lost'].value" } },
        'mean',
      ),
    ).toEqual([{ t: T0, made: 127 }]);
  });

  test('as a place, in the old spelling, and stored', async () => {
    expect(
      await preview(
        { script: { inline: "doc['north'].value + ',' + doc['east'].value" }, ignore_failure: false },
        'lat_long',
      ),
    ).toEqual([{ t: T0, made: '59.91,10.75' }]);
    await opensearch('PUT', `/_scripts/${index}`, {
      script: { lang: 'painless', source: "doc['sent'].value * params.by" },
    });
    expect(await preview({ script: { id: index, params: { by: 2 } } }, 'sum')).toEqual([
      { t: T0, made: 240 },
    ]);
    await opensearch('DELETE', `/_scripts/${index}`);
    const config = configFor({ ...source, script_fields: { made: { script: { id: index } } } }, ['sum:made']);
    await expect(checkSource(cluster, config)).rejects.toThrow(
      /^source.script_fields.made: .*unable to find script/,
    );
  });

  test('name entities', async () => {
    const config = configFor(
      { ...source, script_fields: { who: { script: "doc['first'].value + 1" } } },
      ['count'],
      { by: 'who' },
    );
    const totalOf = async (value: string) =>
      (await sampleDocuments(cluster, config.source, { entity: [{ name: 'who', value }] })).total;
    expect([await totalOf('ADA1'), await totalOf('ADA'), await entityCount(cluster, config)]).toEqual([
      1, 0, 1,
    ]);
  });
});

test('domainSplit agrees with the public suffix list', async () => {
  const rules = Object.keys(publicSuffixRules());
  expect(rules).toEqual(expect.arrayContaining(['co.uk', '*.ck', '!www.ck', 'github.io']));
  const chosen = rules.filter((rule, position) => position % 40 === 0 || /^[!*]/.test(rule));
  const hosts = [
    ...chosen.map((rule) => `a.b.${rule.replace('*', 'any').replace('!', '')}`),
    'example.com',
    'x.y.corp.internal',
  ];
  const expected = hosts
    .map((host) => parse(host, { allowPrivateDomains: true }))
    .map(({ subdomain, domain }) => [subdomain, domain]);
  const odd = [
    ['WWW.Example.COM.', 'www', 'example.com'],
    ['localhost', '', 'localhost'],
    ['co.uk', '', 'co.uk'],
    ['10.1.2.3', '', '10.1.2.3'],
    ['', '', ''],
    ['..', '', '.'],
    ['.com', '', '.com'],
  ];
  const script = {
    source: 'params.hosts.stream().map(host -> domainSplit(host)).collect(Collectors.toList())',
    params: { hosts: [...hosts, ...odd.map(([host]) => host)] },
  };
  const { samples, error } = await tryScript(cluster, source, { script });
  expect(error).toBeUndefined();
  expect(samples![0].values).toEqual([...expected, ...odd.map((parts) => parts.slice(1))]);
});

test('domainSplit works in filters and aggregations', async () => {
  const part = "domainSplit(doc['name'].value)[0]";
  const features = [
    { max: { script: `${part}.length()` } },
    {
      scripted_metric: {
        init_script: 'state.n = 0',
        map_script: `state.n += ${part}.length()`,
        combine_script: 'state.n',
        reduce_script: 'states[0]',
      },
    },
  ];
  const query = { script: { script: { source: `${part} == params.wanted`, params: { wanted: 'cdn.eu' } } } };
  const { rows } = await readAll(cluster, configFor({ ...source, query }, features), range);
  expect(rows[0].aggregations).toEqual({ f0: 6, f1: 6 });
});

describe('runtime fields', () => {
  const runtime_fields = {
    site: { type: 'keyword', script: "emit(domainSplit(doc['name'].value)[1])" },
    kept: { type: 'long', script: { source: "emit(doc['sent'].value - doc['lost'].value)" } },
    share: { type: 'double', script: "emit(doc['lost'].value / 100.0)" },
    due: { type: 'date', script: "emit(doc['t'].value.toInstant().toEpochMilli() + 5)" },
    fine: { type: 'boolean', script: 'emit(true)' },
    place: { type: 'geo_point', script: 'emit(1.5, 2.5)' },
  };
  const scoped = { ...source, runtime_fields, query: { term: { site: 'example.co.uk' } } };

  test('serve as keys, metrics and filters', async () => {
    const config = configFor(scoped, ['sum:kept', 'mean:share'], { partition: ['site', 'due', 'fine'] });
    expect(await checkSource(cluster, config)).toEqual([]);
    expect(await previewRows(cluster, config)).toEqual([
      { t: T0, site: 'example.co.uk', due: T0 + 5, fine: true, kept: 113, share: 0.07 },
    ]);
    expect(await previewRows(cluster, configFor(scoped, ['lat_long:place']))).toEqual([
      { t: T0, place: '1.5,2.5' },
    ]);
    const pushed = await readAll(cluster, configFor(scoped, ['mean:share']), range);
    expect([pushed.plan, pushed.rows[0].summaries?.share?.sum]).toEqual(['pushed_down', 0.07]);
    const custom = await readAll(
      cluster,
      configFor(scoped, [{ max: { field: 'kept' } }], { by: 'site' }),
      range,
    );
    expect(custom.rows[0].aggregations).toEqual({ f0: 113 });
  });

  test.each([
    [{ type: 'composite', script: '' }, 'site.type: must be one of'],
    [{ type: 'keyword' }, 'site.script: is required'],
    [
      { type: 'keyword', script: 'emit(nothing)' },
      'site: OpenSearch cannot run the script: compile error: cannot resolve symbol [nothing]',
    ],
  ])('refuses %j', async (site, message) => {
    await expect(checkSource(cluster, configFor({ ...scoped, runtime_fields: { site } }))).rejects.toThrow(
      `source.runtime_fields.${message}`,
    );
  });
});

describe('trying a script', () => {
  test('gives values beside their documents', async () => {
    expect(
      await tryScript(cluster, source, { script: "emit(doc['sent'].value); emit(1L)", type: 'long' }),
    ).toMatchObject({ samples: [{ index, time: T0, source: { lost: 7 }, values: [120, 1] }] });
  });

  test("gives an error's position in the user's own text", async () => {
    const script = "def parts = domainSplit('a.b.org');\nreturn domainSplit('c.org') + missing;";
    expect((await tryScript(cluster, source, { script })).error).toMatchObject({
      message: 'compile error: cannot resolve symbol [missing]',
      position: { offset: script.indexOf('missing'), line: 2, column: 31 },
    });
    expect((await tryScript(cluster, source, { script: "doc['none'].value" })).error?.message).toMatch(
      /^runtime error: No field found for \[none]/,
    );
  });

  test('gives what Debug.explain reported', async () => {
    expect(await tryScript(cluster, source, { script: 'Debug.explain(doc.sent)' })).toMatchObject({
      explained: { to_string: '[120]', java_class: expect.stringContaining('Longs') },
    });
  });

  const context_setup = { index, document: { sent: 4, first: 'x.y.org' } };

  test.each([
    ['painless_test', { source: 'params.a / 4', params: { a: 1.5 } }, '0.375'],
    ['filter', "doc['sent'].value > 3", true],
    ['score', "doc['sent'].value / 8.0", 0.5],
    ['long_field', "emit(doc['sent'].value * 3); emit(2)", [2, 12]],
    ['keyword_field', "for (part in domainSplit(doc['first'].value)) { emit(part); }", ['x', 'y.org']],
    ['boolean_field', 'if (doc.sent.value > 9) return; emit(false); // no', [false]],
    ['date_field', 'emit(1000L)', ['1970-01-01T00:00:01.000Z']],
    ['geo_point_field', 'emit(1.5, 2)', [{ type: 'Point', coordinates: [2, 1.5] }]],
    ['double_field', 'if (doc.sent.value > 9) emit(1.0)', []],
  ])('in the context %s', async (context, script, result) => {
    expect(
      await executeScript(cluster, {
        script,
        context,
        context_setup: context === 'painless_test' ? undefined : context_setup,
      }),
    ).toEqual({ result });
  });

  test('through _execute, gives errors and explanations too', async () => {
    const inField = (script: string) =>
      executeScript(cluster, { script, context: 'long_field', context_setup });
    expect((await inField('emit(1); emit(two)')).error?.position?.offset).toBe(14);
    expect((await inField('Debug.explain(5)')).explained?.to_string).toBe('5');
    expect((await executeScript(cluster, { script: '1 +' })).error?.message).toMatch(/^compile error/);
    await expect(executeScript(cluster, { script: '1', context: 'update' })).rejects.toThrow(
      'context: must be one of',
    );
    await expect(executeScript(cluster, { script: 'x'.repeat(70_000) })).rejects.toThrow(
      'script: is longer than 65535 bytes',
    );
  });
});
