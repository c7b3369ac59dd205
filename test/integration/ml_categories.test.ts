import { Random } from '../../server/engine/random';
import { startDriftwood } from '../support/driftwood';
import { at, J, job, JobsApi, times, timeline } from '../support/jobs_api';
import { createIndex, indexDocuments, opensearch } from '../support/opensearch';

const random = new Random(7);
const byCategory = (name: string, rest: object = {}) => ({
  function: name,
  by_field_name: 'mlcategory',
  ...rest,
});
const logJob = (detectors: object, analysis: object = {}, rest: object = {}) =>
  job(detectors, { categorization_field_name: 'message', ...analysis }, rest);
const word = () => times(5 + random.below(4), () => 'ghijklmnopqrstuvwxyz'[random.below(20)]).join('');

let ml: JobsApi;
let index: string;

/** Two steady kinds of message; timeouts surge in minute 140, and a new kind comes in minute 145. */
const LOGS = timeline(0, 150, (minute) =>
  [
    ...times(8 + random.below(3), () => `Connection from 10.0.0.${random.below(200)} closed`),
    ...times(
      minute === 140 ? 90 : 4 + random.below(2),
      () => `Query timed out after ${random.below(900)} ms`,
    ),
    ...times(minute === 145 ? 1 : 0, () => 'Disk controller reports a failing drive'),
  ].map((message) => ({ message })),
);

beforeAll(async () => {
  ml = new JobsApi(await startDriftwood());
  index = `${ml.driftwood.prefix}-logs`;
  await createIndex(index, { t: 'date', message: 'text' });
  await indexDocuments(index, LOGS);
});
afterAll(() => ml.driftwood.cleanUp());

async function categoriesOf(id: string, messages: string[], analysis: object = {}, rest: object = {}) {
  const documents = messages.map((message, n) => ({ t: at(0) + n, message }));
  await ml.analyse(id, logJob(byCategory('count'), analysis, rest), documents);
  return ml.results(id, 'categories');
}

test('count finds a surging kind and rare a new one, and their categories find the messages', async () => {
  const body = logJob(
    [byCategory('count'), byCategory('rare')],
    {},
    { datafeed_config: { indices: [index] } },
  );
  const records = await ml.lookBack('logs', body, at(150));
  const kinds = [];
  for (const [detector, minute] of [140, 145].entries()) {
    const top = records.find(
      (record) => record.detector_index === detector && record.timestamp === at(minute),
    );
    expect(top.record_score).toBeGreaterThanOrEqual(50);
    const {
      categories: [category],
    } = await ml.get(`${J}/logs/results/categories/${top.by_field_value}`);
    const query = { match: { message: { query: category.terms, operator: 'and' } } };
    expect((await opensearch('POST', `/${index}/_count`, { query })).count).toBe(category.num_matches);
    expect(LOGS.filter(({ message }: any) => new RegExp(category.regex).test(message))).toHaveLength(
      category.num_matches,
    );
    kinds.push([category.template, category.examples.length]);
  }
  expect(kinds).toEqual([
    ['Query timed out after <*> ms', 4],
    ['Disk controller reports a failing drive', 1],
  ]);
  expect((await ml.stats('logs')).model_size_stats).toMatchObject({
    categorization_status: 'ok',
    categorized_doc_count: LOGS.length,
    total_category_count: 3,
    rare_category_count: 1,
  });
  expect(await ml.get(`${J}/logs/results/categories?from=2`)).toMatchObject({
    count: 3,
    categories: [
      { category_id: 3, job_id: 'logs', max_matching_length: 42, grok_pattern: expect.any(String) },
    ],
  });
});

test('a filter, or the same as a character filter, leaves part of a message out', async () => {
  const messages = [
    'select id from orders',
    'update stock set level',
    'delete from old carts where idle',
  ].map((statement) => `Cancelled [statement:${statement}]`);
  const pattern = '\\[statement:.*\\]';
  const analyzer = { char_filter: [{ type: 'pattern_replace', pattern }], tokenizer: 'ml_classic' };
  const noExamples = { analysis_limits: { categorization_examples_limit: 0 } };
  expect(await categoriesOf('whole', messages)).toHaveLength(3);
  expect(
    await categoriesOf('filtered', messages, { categorization_filters: [pattern] }, noExamples),
  ).toMatchObject([{ num_matches: 3, examples: [] }]);
  expect(await categoriesOf('analyzed', messages, { categorization_analyzer: analyzer })).toMatchObject([
    { num_matches: 3, examples: messages },
  ]);
});

test('ml_classic, its spelling in standard pieces, and an analyzer of the cluster agree', async () => {
  const stop = { type: 'stop', stopwords: ['', 'Mon', 'Tue', 'Mar', 'UTC'] };
  const classic = { tokenizer: 'ml_classic', filter: [stop] };
  const validated = {
    ...logJob(byCategory('count'), { categorization_analyzer: classic }),
    data_description: {},
  };
  expect(await ml.post(`${J}/_validate`, validated)).toEqual({ acknowledged: true });
  const drop = ['^[0-9].*', '^[-0-9A-Fa-f.]+$', '^[^0-9A-Za-z]+', '[^0-9A-Za-z]+$'];
  const spelled = {
    tokenizer: { type: 'simple_pattern_split', pattern: '[^-0-9A-Za-z_.]+' },
    filter: [...drop.map((pattern) => ({ type: 'pattern_replace', pattern })), stop],
  };
  const messages = times(12, (n) =>
    n % 2 ? `Tue 4 Mar worker ${n} left the pool` : `Mon 3 Mar session ${n}f0c3 opened by admin`,
  );
  const limits = { analysis_limits: { categorization_examples_limit: 5 } };
  for (const [id, categorization_analyzer] of Object.entries({ classic, spelled, cluster: 'standard' })) {
    const kind = { num_matches: 6, examples: { length: 5 } };
    expect(await categoriesOf(id, messages, { categorization_analyzer }, limits)).toMatchObject([kind, kind]);
  }
});

test('errors under a row of dashes, accented and CJK text, and a 1 MB line each get a category', async () => {
  const errors = ['Mail server refused the login', 'Table orders is locked', 'No space left on device'];
  const others = [1, 2].flatMap((n) => [`Échec de la connexion numéro ${n}`, `用户 ${n} 登录失败`]);
  const long = `Payload rejected ${'a'.repeat(2 ** 20)}`;
  const messages = [...errors.map((error) => `${'-'.repeat(40)}\n\n${error}\n  at line 3`), ...others, long];
  const categories = await categoriesOf('odd', messages, { categorization_filters: ['(a+)+b'] });
  expect(categories.map(({ num_matches }) => num_matches)).toEqual([1, 1, 1, 2, 2, 1]);
  expect(categories.slice(0, 3).map(({ terms }) => terms)).toEqual(errors);
});

test('lines that share ever fewer words do not decay into a category that matches everything', async () => {
  const words = times(10, word);
  const messages = times(11, (n) =>
    words.map((kept, position) => (position < 10 - n ? kept : word())).join(' '),
  );
  const categories = await categoriesOf('decay', messages);
  expect(categories.length).toBeGreaterThan(2);
  for (const { regex } of categories)
    expect('An unrelated line of exactly ten words to try it').not.toMatch(new RegExp(regex));
});

test('only a partition of free-form text turns warn, and stops', async () => {
  const templates = times(20, () => times(5, word).join(' '));
  const documents = timeline(0, 6, () =>
    times(100, (n) => [
      { kind: 'app', message: `${templates[n % 20]} ${random.below(999)}` },
      {
        kind: 'sql',
        message: `SELECT ${times(2 + random.below(5), word).join(', ')} FROM ${word()} WHERE ${word()}`,
      },
    ]).flat(),
  );
  const settings = { per_partition_categorization: { enabled: true, stop_on_warn: true } };
  await ml.analyse(
    'parts',
    logJob(byCategory('count', { partition_field_name: 'kind' }), settings),
    documents,
  );
  expect((await ml.stats('parts')).model_size_stats.categorizer_partitions).toMatchObject([
    { partition_field_value: 'app', categorization_status: 'ok', stopped: false },
    { partition_field_value: 'sql', categorization_status: 'warn', stopped: true },
  ]);
  const categories = await ml.results('parts', 'categories', { partition_field_value: 'app' });
  expect(categories).toMatchObject(times(20, () => ({ partition_field_name: 'kind', num_matches: 30 })));
  const off = { per_partition_categorization: { enabled: false } };
  expect(await ml.refusal('POST', `${J}/parts/_update`, off)).toMatch(/^409 .*reset it first/);
});

test('200,000 random messages under 10 MB show hard_limit, and a known kind still scores', async () => {
  const known = (count: number) => times(count, (n) => ({ message: `Backup of volume ${n} is complete` }));
  await ml.open(
    'flood',
    logJob(byCategory('count'), { warm_up: 30 }, { analysis_limits: { model_memory_limit: '10mb' } }),
  );
  const noise = () => times(20_000, () => ({ message: times(6, word).join(' ') }));
  await ml.advance(
    'flood',
    timeline(0, 40, () => known(10)),
    at(40),
  );
  await ml.advance(
    'flood',
    timeline(40, 50, () => [...known(10), ...noise()]),
    at(50),
  );
  await ml.advance(
    'flood',
    timeline(50, 51, () => known(300)),
    at(51),
  );
  const stats = (await ml.stats('flood')).model_size_stats;
  expect(stats.memory_status).toBe('hard_limit');
  expect(stats.peak_model_bytes).toBeLessThan(10.5 * 2 ** 20);
  expect(stats.failed_category_count).toBeGreaterThan(100_000);
  const [top] = await ml.results('flood', 'records', { start: at(50) });
  expect(top).toMatchObject({ by_field_value: '1', actual: [300] });
  expect(top.record_score).toBeGreaterThanOrEqual(75);
});
