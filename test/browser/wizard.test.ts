/** OpenSearch's documented workflow for a detector, step by step, and then what the wizard adds to it. */
import { readFile } from 'node:fs/promises';
import type { Browser, Page } from 'playwright-core';
import { configOf } from '../../common/detector';
import { DAY, HOUR, intervalStart, MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { launchBrowser, openTab, type Tab } from '../support/browser';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { createIndex, indexDocuments } from '../support/opensearch';
import { expectAccessible, expectCount, pick, press, region, rows, slowReplies } from '../support/pages';
import { type Receiver, startReceiver } from '../support/receiver';

const INTERVAL = 10 * MINUTE;
const NOW = intervalStart(Date.now(), INTERVAL);
const SPIKE = NOW - 20 * INTERVAL;
const ODD_HOST = '<img src=x onerror=alert(1)>';

let driftwood: Driftwood;
let browser: Browser;
let tab: Tab;
let page: Page;
let index: string;
let receiver: Receiver;

const field = (name: string) => page.getByLabel(name, { exact: true });
const feature = (number: number) => page.getByRole('group', { name: `Feature ${number}` });
const step = (name: string) => press(page.getByRole('navigation', { name: 'Steps' }), name);
const heading = (name: string) => page.getByRole('heading', { name, level: 1, exact: true }).waitFor();
const previewed = (text: RegExp) => region(page, 'Preview').getByText(text).first().waitFor();
const status = () => driftwood.api('GET', `/app/detectors/${/detectors\/([^/?]+)/.exec(page.url())?.[1]}`);

async function action(name: string): Promise<void> {
  await press(page, 'Actions');
  await page.locator('.euiContextMenuItem', { hasText: name }).click();
}

async function begin(): Promise<void> {
  // A draft that a failed test has left would fail the next ones too.
  await page.evaluate('sessionStorage.clear()');
  await page.goto(`${driftwood.url}/app/driftwood/create`);
  await heading('Create detector');
}

beforeAll(async () => {
  receiver = await startReceiver();
  [driftwood, browser] = await Promise.all([
    startDriftwood({ browser: true, basePath: '/base', settings: { webhook_hosts: [receiver.host] } }),
    launchBrowser(),
  ]);
  index = `${driftwood.prefix}_web`;
  const random = new Random(5);
  await createIndex(index, {
    at: 'date',
    host: 'keyword',
    env: 'keyword',
    latency: 'double',
    message: 'text',
  });
  const documents = Array.from({ length: 400 }, (_, i) => NOW - (396 - i) * INTERVAL).flatMap((at) =>
    ['web-1', ODD_HOST, 'lab-1'].map((host) => {
      const slow = at === SPIKE && host === ODD_HOST;
      return {
        at,
        host,
        env: host === 'lab-1' ? 'test' : 'live',
        latency: slow ? 900 : 100 + random.normal(),
        // Too few of them for the documents to be a log.
        ...(host === 'lab-1' && { message: `Served page ${random.below(99)} to user=ann` }),
      };
    }),
  );
  await indexDocuments(index, documents);
  tab = await openTab(browser, `${driftwood.url}/app/driftwood/detectors`, {
    viewport: { width: 1024, height: 800 },
  });
  page = tab.page;
});
afterAll(() => Promise.all([browser?.close(), driftwood?.cleanUp(), receiver?.close()]));
afterEach(() => expect(tab.errors.splice(0)).toEqual([]));

describe('the workflow', () => {
  test('1: chooses the data, a filter, the interval and the delay', async () => {
    await page.getByRole('link', { name: 'Create detector' }).click();
    await press(page, 'Next');
    await page.getByText('Choose an index to read.').waitFor();
    await pick(page, 'Index', `${driftwood.prefix}_none`);
    await region(page, 'Source')
      .getByText(/does not exist/)
      .waitFor();
    await press(page, 'Start over');
    await pick(page, 'Index', `${driftwood.prefix}_w*`);
    await page.getByText(/^1,19\d documents from/).waitFor();
    await page.getByRole('radio', { name: 'Metrics' }).check();
    await press(page, 'Add filter');
    await pick(page, 'Filter field', 'env');
    await field('Operator').selectOption('is not');
    await page.getByRole('textbox', { name: 'Filter value' }).click();
    await page.getByRole('option', { name: /^test/ }).click();
    await page.keyboard.press('Escape');
    await page.getByText('Query DSL').click();
    expect(JSON.parse(await field('Query').inputValue())).toEqual({
      bool: { must_not: [{ terms: { env: ['test'] } }] },
    });
    await field('Query').fill('{"nonsense": {}}');
    await region(page, 'Filter')
      .getByText(/OpenSearch cannot run the filter/)
      .waitFor();
    await field('Query').fill('{"query": {"term": {"env": "live"}}}');
    await page.getByText('Visual', { exact: true }).click();
    await previewed(/^average latency was \d+/);
    await expectAccessible(page);
    await press(page, 'Next');
    expect([await field('Interval').inputValue(), await field('Interval unit').inputValue()]).toEqual([
      '10',
      'm',
    ]);
    // The suggestion follows the clock, and typing what is already there would decide nothing.
    await field('Window delay').clear();
    await field('Window delay').fill('1');
  });

  test('2: adds features, a category field and a window size, and previews them', async () => {
    await feature(1).getByLabel('Function').selectOption('Maximum');
    await feature(1).getByLabel('Direction').selectOption('Rises only');
    await press(page, 'Add feature');
    await feature(2).getByLabel('Function').selectOption('Custom expression');
    await field('Expression').fill('{"total": {"sum": ');
    await feature(2)
      .getByText(/Expression is not valid JSON/)
      .waitFor();
    await page.reload();
    expect(await field('Expression').inputValue()).toBe('{"total": {"sum": ');
    await field('Expression').fill('{"total": {"sum": {"field": "latency"}}}');
    await feature(2).getByLabel('Feature name').fill('highest latency');
    await feature(2)
      .getByText(/is used twice/)
      .waitFor();
    await feature(2).getByLabel('Feature name').fill('busy time');
    await pick(page, 'Category fields', 'host');
    await page.getByText(/^About 2 entities, needing [\d.]+ KB of the 2 GB/).waitFor();
    await press(page, /^Advanced/);
    await field('Shingle size').fill('0');
    await press(page, 'Next');
    await page.getByText('Shingle size must be more than 0.').waitFor();
    expect(await page.evaluate('document.activeElement.value')).toBe('0');
    await field('Shingle size').fill('4');
    await previewed(/was 900/);
    await previewed(/· <img src=x onerror=alert\(1\)>$/);
    await expectAccessible(page);
    await press(page, 'Next');
    await page.goBack();
    expect(await feature(2).getByLabel('Feature name').inputValue()).toBe('busy time');
    await page.goForward();
    await field('Detector name').fill('slow pages');
    await page.getByText(/Detector name must hold only letters/).waitFor();
    await field('Detector name').fill('slow-pages');
    await field('Description').fill('Latency of the live hosts');
    await page.getByText('There is enough data to learn from.').waitFor();
    await expectAccessible(page);
    await press(page, 'Create detector');
    await heading('slow-pages');
    expect((await status()).detector).toMatchObject({
      description: 'Latency of the live hosts',
      source: {
        indices: [`${driftwood.prefix}_w*`],
        time_field: 'at',
        query: { bool: { filter: [{ terms: { env: ['live'] } }] } },
      },
      interval_ms: INTERVAL,
      delay_ms: MINUTE,
      model: { shingle_size: 4, time_zone: 'UTC' },
      analyses: [
        {
          partition: ['host'],
          features: [
            { name: 'highest latency', function: 'max', field: 'latency', direction: 'up' },
            { name: 'busy time', aggregation: { sum: { field: 'latency' } } },
          ],
        },
      ],
    });
  });

  test('3: shows the live chart, the history, the features, the heat map and the occurrences', async () => {
    await rows(page)
      .getByText(/was 900/)
      .waitFor({ timeout: 60_000 });
    for (const name of ['Live', 'Heat map', 'Features']) await region(page, name).waitFor();
    await page.getByText('Anomaly grade and confidence').first().waitFor();
    await region(page, 'Heat map')
      .getByRole('button', { name: /^<img src=x onerror=alert\(1\)>, / })
      .last()
      .click();
    await expectCount(rows(page).filter({ hasText: 'was 900' }), 1);
  });

  test('4: sets up alerts', async () => {
    await action('Set up alerts');
    await press(region(page, 'Webhook'), 'Set up alerts');
    await field('Webhook address').fill(`${receiver.url}/hook`);
    await press(page, 'Save alerts');
    await region(page, 'Webhook').getByText('Nothing sent yet').waitFor();
  });

  test('5: adjusts the model, after confirming the stop', async () => {
    await page.getByRole('tab', { name: 'Configuration' }).click();
    await region(page, 'Features').getByRole('link', { name: 'Edit' }).click();
    await page.getByText(/This detector is running/).waitFor();
    await step('Detection');
    await feature(2).getByRole('switch').click();
    await step('Review');
    await press(page, 'Save changes');
    await press(page, 'Stop, save and restart');
    await heading('slow-pages');
    const { detector, profile } = await status();
    expect([detector.analyses[0].features.map(({ enabled }: any) => enabled), profile.run.open]).toEqual([
      [true, false],
      true,
    ]);
  });

  test('6: analyses history with the settings of an existing detector', async () => {
    await action('Clone');
    await step('Review');
    await field('Detector name').fill('slow-pages');
    await page.getByText('Detector name is taken by another detector.').waitFor();
    await field('Detector name').fill('last-month');
    await page.getByText('Run in real time').click();
    await page.getByText('Analyse a past period').click();
    await press(page, 'Create detector');
    await page.getByRole('tab', { name: 'Historical', selected: true }).waitFor();
    await rows(page)
      .getByText(/was 900/)
      .waitFor({ timeout: 60_000 });
    expect((await status()).profile.run).toBeUndefined();
  });

  test('7: stops a detector to edit it, and deletes it', async () => {
    await press(page, 'Start');
    await page.getByText('Started last-month').waitFor();
    await action('Edit');
    await press(page, 'Stop now');
    await expectCount(page.getByText(/This detector is running/), 0);
    await step('Detection');
    await field('Sensitivity').selectOption('High');
    await step('Review');
    await press(page, 'Save changes');
    await heading('last-month');
    expect((await status()).detector.model.sensitivity).toBe('high');
    await action('Delete');
    await field('Type "delete" to confirm').fill('delete');
    await page.keyboard.press('Enter');
    await heading('Detectors');
    await expectCount(rows(page), 1);
  });
});

test('a short log gets an interval that scores, and one that does not is not passed for all clear', async () => {
  const short = `${driftwood.prefix}_short`;
  await createIndex(short, { at: 'date', message: 'text' });
  const random = new Random(2);
  const start = NOW - 40 * DAY;
  await indexDocuments(short, [
    ...Array.from({ length: 1500 }, () => ({
      at: start + random.below(4 * HOUR),
      message: `Session ${random.below(999)} opened`,
    })),
    ...Array.from({ length: 90 }, (_, i) => ({
      at: start + 3 * HOUR + 500 * i,
      message: 'Failed password for root',
    })),
  ]);
  await begin();
  await page.getByRole('textbox', { name: 'Index', exact: true }).fill(short);
  await page.getByRole('option', { name: short }).waitFor();
  await page.keyboard.press('Enter');
  await expectCount(page.locator('.euiComboBoxOptionsList'), 0);
  await page.getByRole('radio', { name: 'Log messages', checked: true }).waitFor();
  await previewed(/^New message: “Failed password for root”/);
  await step('Detection');
  await press(page, /^Advanced/);
  const timing = async () => [await field('Interval').inputValue(), await field('Warm-up').inputValue()];
  expect(await timing()).toEqual(['1', '80']);
  await field('Warm-up').fill('100');
  await field('Interval').fill('10');
  await previewed(/^Not scored$/);
  expect(await timing()).toEqual(['10', '100']);
  await step('Review');
  await page.getByText(/The data spans 24 intervals of 10 minutes, and a model needs 100/).waitFor();
  await press(page, 'Start over');
});

test('a script field is tried, and then measured', async () => {
  await begin();
  await pick(page, 'Index', index);
  await page.getByRole('radio', { name: 'Per entity', checked: true }).waitFor();
  await press(page, /^Script fields/);
  await press(page, 'Add script field');
  await field('Field name').fill('seconds');
  await field('Painless script').fill("double s = 1000;\nreturn doc['latency'].value / oops");
  await press(page, 'Try it');
  await page.getByText(/^Line 2, column 31: .*oops/).waitFor();
  await field('Painless script').fill("doc['latency'].value / 1000");
  await press(page, 'Try it');
  await expectCount(rows(page).filter({ hasText: /0\.(09|1)/ }), 5);
  await step('Detection');
  await pick(feature(1), 'Field', 'seconds');
  await previewed(/^average seconds was 900 ms/);
  await press(page, 'Start over');
});

test('an error rate, a ratio and a unit are set up, previewed and saved', async () => {
  await begin();
  await pick(page, 'Index', index);
  await page.getByRole('radio', { name: 'Metrics' }).check();
  await press(page, 'Next');
  await pick(feature(1), 'Unit', 'Milliseconds');
  await previewed(/^average latency was \d+ ms, usually 100 ms/);
  await previewed(/^200 ms$/);
  await press(page, 'Add feature');
  await feature(2).getByLabel('Function').selectOption('Matching share');
  await press(page, 'Next');
  await feature(2).getByText('Choose the field to test.').waitFor();
  await pick(feature(2), 'Condition field', 'latency');
  await feature(2).getByLabel('From').pressSequentially('100.05');
  await press(feature(2), 'Add condition');
  const second = feature(2).getByRole('group', { name: 'Condition 2' });
  await pick(second, 'Condition field', 'env');
  await second.getByLabel('Test').selectOption('is not');
  await pick(second, 'Condition values', 'test');
  await previewed(/^share with latency 100.05 or more and env not test$/);
  await press(page, 'Add feature');
  await feature(3).getByLabel('Function').selectOption('Ratio of sums');
  await pick(feature(3), 'Field', 'latency');
  await pick(feature(3), 'Denominator', 'latency');
  await previewed(/^latency \/ latency$/);
  await expectAccessible(page);
  await step('Review');
  await page.getByText('Run in real time').click();
  await press(page, 'Create detector');
  await page.waitForURL(/detectors\//);
  const where = [
    { field: 'latency', gte: 100.05 },
    { field: 'env', in: ['test'], not: true },
  ];
  expect((await status()).detector.analyses[0].features).toMatchObject([
    { unit: 'ms' },
    { function: 'share', where },
    { function: 'ratio', denominator: 'latency' },
  ]);
});

test('each kind suggests its fields, and going back to a kind loses nothing', async () => {
  const choose = async (kind: string) => {
    await step('Data');
    await page.getByRole('radio', { name: kind }).check();
    await step('Detection');
  };
  await begin();
  await pick(page, 'Index', index);
  await page.getByText(/documents from/).waitFor();
  await choose('Log messages');
  const words = () =>
    page.getByRole('list', { name: 'Example messages' }).getByRole('listitem').first().locator('mark');
  await expectCount(words(), 5);
  await pick(page, 'Text to leave out', 'user=\\S+');
  await expectCount(words(), 3);
  expect(await words().allInnerTexts()).toEqual(['Served', 'page', 'to']);
  await expectAccessible(page);
  await choose('Population');
  await previewed(/total latency for host “<img/);
  await choose('Rare values');
  await pick(page, 'Rare values of', 'env');
  await previewed(/^No anomalies since /);
  await choose('Log messages');
  await step('Review');
  await press(page, 'Create detector');
  await page.getByRole('tab', { name: 'Message kinds' }).waitFor();
  expect((await status()).detector).toMatchObject({
    dialect: { name: 'ml' },
    categorization: { field: 'message', filters: ['user=\\S+'] },
  });
});

test('analyses of other kinds are added and removed', async () => {
  const add = async (kind: string) => {
    await press(page, 'Add analysis');
    await press(page.getByRole('dialog', { name: 'Kind of analysis' }), kind);
    await expectCount(page.getByRole('dialog'), 0);
  };
  await begin();
  await pick(page, 'Index', index);
  await previewed(/was 900/);
  await step('Detection');
  await add('Log messages');
  await region(page, 'Messages').waitFor();
  await add('Rare values');
  await pick(region(page, 'Analysis 3'), 'Rare values of', 'env');
  await press(region(page, 'Analysis 2'), 'Remove analysis');
  await expectCount(region(page, 'Messages'), 0);
  await expectAccessible(page);
  await step('Review');
  await press(page, 'Create detector');
  await rows(page)
    .getByText(/was 900/)
    .waitFor({ timeout: 60_000 });
  expect((await status()).detector).toMatchObject({
    dialect: { name: 'ml' },
    analyses: [{ partition: ['host'] }, { by: 'env', features: [{ function: 'rare' }] }],
  });
});

test('a pasted job keeps what the form does not show, through an edit, a clone and an export', async () => {
  const custom_rules = [
    { actions: ['skip_result'], conditions: [{ applies_to: 'actual', operator: 'lt', value: 5 }] },
  ];
  const job = {
    groups: ['web'],
    results_retention_days: 9,
    analysis_config: {
      bucket_span: '20m',
      detectors: [
        { function: 'high_mean', field_name: 'latency', by_field_name: 'host', use_null: true, custom_rules },
        { function: 'time_of_day', over_field_name: 'host', exclude_frequent: 'over' },
      ],
    },
    data_description: { time_field: 'at' },
    datafeed_config: { indices: [index], scroll_size: 500, query: { query_string: { query: 'env:live' } } },
  };
  await begin();
  await page.getByRole('radio', { name: 'JSON' }).check();
  await field('A detector or a job').fill(JSON.stringify({ ...job, colour: 'red' }));
  await press(page, 'Fill in the form');
  await page.getByText(/^colour: is not supported/).waitFor();
  await field('A detector or a job').fill(`PUT _ml/anomaly_detectors/pasted\n${JSON.stringify(job)}`);
  await press(page, 'Fill in the form');
  await expectCount(field('A detector or a job'), 0);
  await step('Review');
  await page.getByText('Run in real time').click();
  await press(page, 'Create detector');
  await heading('pasted');
  const created = configOf((await status()).detector);
  expect(created).toMatchObject({
    groups: ['web'],
    source: { page_size: 500 },
    results: { retention_days: 9 },
    analyses: [{ use_null: true, rules: [{}] }, { exclude_frequent: 'over' }],
  });

  await action('Edit');
  await step('Detection');
  await field('Interval').fill('30');
  await step('Review');
  await press(page, 'Save changes');
  await heading('pasted');
  await action('Clone');
  await step('Review');
  await press(page, 'Create detector');
  await heading('pasted-copy');
  const cloned = { ...created, name: 'pasted-copy', interval_ms: 30 * MINUTE };
  expect(configOf((await status()).detector)).toEqual(cloned);

  await action('Export JSON');
  await field('JSON').waitFor();
  await expectAccessible(page);
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download')]);
  const json = JSON.parse(await readFile(await download.path(), 'utf8'));
  expect((await driftwood.api('POST', '/app/wizard/from_json', { json })).value).toMatchObject(cloned);
  await page.getByText('OpenSearch detector').click();
  await page.getByText('This API cannot express the detector').waitFor();
});

test('behind a slow server, a page and a form start from what is stored', async () => {
  const path = '/app/detectors/pasted';
  await page.goto(`${driftwood.url}/app/driftwood/detectors/pasted`);
  await action('Edit');
  await step('Review');
  await field('Description').fill('Saved here');
  const hurry = await slowReplies(page, new RegExp(`${path}$`));
  await press(page, 'Save changes');
  await heading('pasted');
  expect(await page.getByText('Saved here').count()).toBe(1);

  const { detector } = await driftwood.api('GET', path);
  await driftwood.api('PUT', path, { ...configOf(detector), description: 'Saved elsewhere' });
  await action('Clone');
  await step('Review');
  expect(await field('Description').inputValue()).toBe('Saved elsewhere');
  await hurry();
});

test("a detector's JSON is exported from the wizard, and pasted back", async () => {
  await begin();
  await pick(page, 'Index', index);
  await previewed(/was 900/);
  await press(page, 'Export JSON');
  const text = await field('JSON').inputValue();
  expect(JSON.parse(text)).toMatchObject({
    category_field: ['host'],
    detection_interval: { period: { interval: 10, unit: 'Minutes' } },
  });
  await page.keyboard.press('Escape');
  await press(page, 'Start over');
  await page.getByRole('radio', { name: 'JSON' }).check();
  await field('A detector or a job').fill(`{"_id": "x", "anomaly_detector": ${text}}`);
  await press(page, 'Fill in the form');
  await page.getByRole('radio', { name: 'Per entity', checked: true }).waitFor();
  await previewed(/was 900/);
});
