/** From an empty Driftwood to anomalies by a sample, a chart and a file, and from an anomaly to the settings. */
import type { Browser, Page } from 'playwright-core';
import { launchBrowser, openTab, type Tab } from '../support/browser';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import {
  expectAccessible,
  expectCount,
  incidents,
  openPopover,
  pick,
  press,
  region,
  rows,
} from '../support/pages';
import { eventually } from '../support/until';

let driftwood: Driftwood;
let browser: Browser;
let tab: Tab;
let page: Page;

const follow = (name: string) => page.getByRole('link', { name, exact: true }).first().click();
const field = (name: string) => page.getByLabel(name, { exact: true });
const dialog = () => page.getByRole('dialog');
const rulesOf = async (id: string) =>
  (await driftwood.api('GET', `/app/detectors/${id}`)).detector.analyses[0].rules;

async function save(what: string): Promise<void> {
  await press(page, `Save ${what}`);
  await expectCount(dialog(), 0);
}

beforeAll(async () => {
  [driftwood, browser] = await Promise.all([startDriftwood({ browser: true }), launchBrowser()]);
  tab = await openTab(browser, `${driftwood.url}/app/driftwood`, { theme: 'dark', timeZone: 'Asia/Kolkata' });
  page = tab.page;
});
afterAll(() => Promise.all([browser?.close(), driftwood?.cleanUp()]));
afterEach(() => expect(tab.errors.splice(0)).toEqual([]));

test("one click leads from the empty first page to a sample's anomalies", async () => {
  await region(page, 'How it works').waitFor();
  await expectCount(page.getByRole('button', { name: 'Add sample' }), 6);
  await expectAccessible(page);
  await press(region(page, 'Server fleet'), 'Add sample');
  await page.getByRole('heading', { name: 'sample-fleet', level: 1 }).waitFor();
  for (const list of [rows(page), incidents(page)])
    await list
      .filter({ hasText: /web-03/ })
      .filter({ hasText: /requests was 0/ })
      .waitFor({ timeout: 60_000 });
});

test('"Ignore ones like this" drafts a rule that one more click saves', async () => {
  await rows(page)
    .filter({ hasText: 'db-02' })
    .getByRole('button', { name: /latency .ms. was/ })
    .first()
    .click();
  await follow('Ignore ones like this');
  await dialog()
    .getByText(/^Do not report when host is db-02, and for latency \(ms\) the rise above expected/)
    .waitFor();
  await expectAccessible(page);
  await save('rule');
  await rows(page)
    .getByText(/^Do not report when host is db-02, /)
    .waitFor();
  expect(await rulesOf('sample-fleet')).toEqual([
    {
      actions: ['skip_result'],
      scope: [{ field: 'host', filter_id: 'sample-fleet-host', filter_type: 'include' }],
      conditions: [
        { feature_id: 'latency', applies_to: 'excess', operator: 'lte', value: expect.any(Number) },
      ],
    },
  ]);
  const { detector, profile } = await driftwood.api('GET', '/app/detectors/sample-fleet');
  const { id, created_at, updated_at, dialect, owner, ...config } = detector;
  const { value } = await driftwood.api('POST', '/app/wizard/preview', { config, intervals: 500 });
  const named = value.incidents.map(({ entity }: any) => entity[0].value);
  expect([profile.state, named.includes('web-03'), named.includes('db-02')]).toEqual([
    'RUNNING',
    true,
    false,
  ]);
});

test('filter lists are made, edited and kept from deletion while in use', async () => {
  await page.getByRole('tab', { name: 'Filter lists' }).click();
  await press(page, 'Delete sample-fleet-host');
  await page.getByText('sample-fleet-host is in use').waitFor();
  await press(page, 'New filter list');
  await field('Name').fill('Test Hosts');
  await press(page, 'Save list');
  await dialog()
    .getByText(/The name must be lower-case/)
    .waitFor();
  await field('Name').fill('test-hosts');
  await field('Items').fill('lab-*\n old \n\n<img src=x onerror=alert(1)>');
  await save('list');
  await rows(page).getByText('<img src=x onerror=alert(1)>, lab-*, old').waitFor();
  await press(page, 'Edit test-hosts');
  await field('Items').fill('lab-*\nnew');
  await save('list');
  expect((await driftwood.api('GET', '/_ml/filters/test-hosts')).filters[0].items).toEqual(['lab-*', 'new']);
  await expectAccessible(page);
});

test("a job's rule is made, edited and deleted", async () => {
  const analysis_config = { bucket_span: '1h', detectors: [{ function: 'count', by_field_name: 'host' }] };
  await driftwood.api('PUT', '/_ml/anomaly_detectors/a-job', {
    analysis_config,
    data_description: { time_field: 'time' },
  });
  await page.reload();
  await page.getByRole('tab', { name: 'Rules' }).click();
  await field('Show the rules of').selectOption('a-job');
  await press(page, 'New rule');
  await press(page, 'Save rule');
  await dialog().getByText('Give each condition a value.').waitFor();
  await field('Value').fill('2.5');
  await press(page, 'Limit to some entities');
  await field('Relation').selectOption('is not in the list');
  await field('Filter list').selectOption('test-hosts');
  await save('rule');
  await press(page, 'Edit rule');
  await field('Effect').selectOption('Do not report or learn');
  await save('rule');
  const { jobs } = await driftwood.api('GET', '/_ml/anomaly_detectors/a-job');
  expect(jobs[0].analysis_config.detectors[0].custom_rules).toEqual([
    {
      actions: ['skip_model_update', 'skip_result'],
      scope: { host: { filter_id: 'test-hosts', filter_type: 'exclude' } },
      conditions: [{ applies_to: 'actual', operator: 'lt', value: 2.5 }],
    },
  ]);
  await press(page, 'Delete rule');
  await press(page, 'Delete');
  await page.getByText('a-job has no rules').waitFor();
});

test("a calendar's events are entered in the host's zone", async () => {
  const events = async () => (await driftwood.api('GET', '/_ml/calendars/upkeep/events')).events;
  await page.getByRole('tab', { name: 'Calendars' }).click();
  await press(page, 'New calendar');
  await field('Name').fill('upkeep');
  await press(page, 'Add event');
  await field('Event').fill('Upgrade');
  await field('Start').fill('2099-03-01T10:00');
  await press(page, 'Save calendar');
  await dialog().getByText('The event must end after it starts.').waitFor();
  await field('End').fill('2099-03-01T12:00');
  await pick(page, 'Applies to', 'sample-fleet');
  await field('Name').hover();
  await expectAccessible(page);
  await save('calendar');
  expect(await rows(page).innerText()).toMatch(/Upgrade, Mar 1, 2099, 10:00 – 12:00[^]*sample-fleet/);
  await press(page, 'Edit upkeep');
  await field('End').fill('2099-03-01T13:00');
  await save('calendar');
  expect(await events()).toMatchObject([
    { start_time: Date.UTC(2099, 2, 1, 4, 30), end_time: Date.UTC(2099, 2, 1, 7, 30) },
  ]);
  await press(page, 'Delete upkeep');
  await press(page, 'Delete');
  await page.getByText('No calendars yet').waitFor();
});

test("a chart's menu opens the wizard with its index, metric and filters", async () => {
  const index = `${driftwood.prefix}_sample_fleet`;
  await page.goto(`${driftwood.url}/app/board`);
  await page.getByRole('button', { name: 'Add panel' }).first().click();
  await press(page, 'Metric chart');
  await field('Index').fill(index);
  await field('Aggregation').selectOption('max');
  await page.getByRole('combobox').filter({ hasText: 'latency_ms' }).selectOption('latency_ms');
  await press(page, 'Add to board');
  await openPopover(page, 'Add filter');
  await field('Field').fill('host');
  await field('Value').fill('cache-01');
  await press(page, 'Save filter');
  await press(page, /^Panel options for/);
  await press(page, 'Detect anomalies');
  await region(page, 'Preview')
    .getByText(/^highest latency_ms was/)
    .first()
    .waitFor();
  await page.setViewportSize({ width: 1024, height: 900 });
  const title = region(page, 'Preview').locator('.dwFigure__title').first();
  await eventually(async () =>
    expect(await title.evaluate((each) => each.scrollWidth - each.clientWidth)).toBe(0),
  );
  await press(page.getByRole('navigation', { name: 'Steps' }), 'Review');
  expect(await region(page, 'Summary').innerText()).toMatch(
    new RegExp(`${index}[^]*host \\w+ cache-01[^]*highest latency_ms[^]*Asia/Kolkata`),
  );
});

test('a file becomes an index and, with the defaults, an explained anomaly', async () => {
  const lines = Array.from({ length: 700 }, (_, i) => {
    const [day, clock] = new Date(Date.UTC(2024, 2, 1, 0, 10 * i)).toISOString().slice(8, 16).split('T');
    return `${day}/03/2024 ${clock},${i === 600 ? 900 : 100 + ((i * i) % 7)}`;
  });
  await follow('Import a file');
  await field('File').setInputFiles({
    name: 'Pump 7.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from(['time,pressure', ...lines, 'never,1'].join('\n')),
  });
  await page
    .getByRole('alert')
    .getByText(/Line 702 .* “Skip unreadable rows”/)
    .waitFor();
  await page.getByText('Skip unreadable rows', { exact: true }).click();
  await field('Date order').selectOption('Day, month, year');
  await rows(page).getByText('2024-03-01 05:30:00').waitFor();
  expect(await field('New index').inputValue()).toBe('pump-7');
  await field('New index').fill(`${driftwood.prefix}_sample_fleet`);
  await page.getByText(/The name is taken/).waitFor();
  await expectAccessible(page);
  await field('New index').fill(`${driftwood.prefix}_pump`);
  await press(page, 'Import and continue');
  await follow('Set up a detector yourself');
  await page.getByText(/^700 documents from/).waitFor();
  await press(page, 'Next');
  await press(page, 'Next');
  await press(page, 'Create detector');
  await page.getByRole('tab', { name: 'Historical', selected: true }).waitFor();
  await rows(page)
    .getByText(/average pressure was 900/)
    .waitFor({ timeout: 60_000 });
});

test('one click removes a sample, and nothing else', async () => {
  await follow('Incidents');
  await press(page, 'Try a sample');
  await press(region(page, 'Server fleet'), 'Remove');
  await region(page, 'Server fleet').getByRole('button', { name: 'Add sample' }).waitFor();
  const { detectors } = await driftwood.api('GET', '/app/rules');
  expect(detectors.map(({ name }: any) => name)).toEqual(['a-job', expect.stringMatching(/-pressure$/)]);
});
