/** From an empty page to the day on which a disk is full. */
import type { Browser, Page } from 'playwright-core';
import { HOUR } from '../../common/duration';
import { launchBrowser, openTab, type Tab } from '../support/browser';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { expectAccessible, expectCount, pick, press, region, rows } from '../support/pages';
import { eventually } from '../support/until';

let driftwood: Driftwood;
let browser: Browser;
let tab: Tab;
let page: Page;

const index = () => `${driftwood.prefix}_sample_disks`;
const title = (words: RegExp) => page.locator('figcaption').getByText(words).waitFor();
const follow = (name: string) => page.getByRole('link', { name, exact: true }).first().click();

beforeAll(async () => {
  [driftwood, browser] = await Promise.all([startDriftwood({ browser: true }), launchBrowser()]);
  tab = await openTab(browser, `${driftwood.url}/app/driftwood/forecasts`, {
    timeZone: 'Asia/Kolkata',
  });
  page = tab.page;
});
afterAll(() => Promise.all([browser?.close(), driftwood?.cleanUp()]));
afterEach(() => expect(tab.errors.splice(0)).toEqual([]));

test('the sample says which disk fills first, and how good its past forecasts were', async () => {
  await page.getByText('No forecasters yet').waitFor();
  await press(page, 'Add sample');
  await title(/^disk on db-3 reaches 90% /);
  const ranking = rows(region(page, 'Time to the limit'));
  await expectCount(ranking, 5);
  expect(await ranking.first().innerText()).toMatch(/In [345] days\s+disk on db-3/);
  await expectAccessible(page);
  await follow('disk on web-1');
  await title(/^disk on web-1 (does not|is not expected to) reach 90% within 7 days/);
  await page.getByText('Backtest', { exact: true }).click();
  await title(/as forecast at each vertical line/);
  expect(await page.locator('.dwFacts').innerText()).toMatch(
    /Mean error\s+[\d.]+%[^]*Within the 95% range\s+\d+%/,
  );
});

test('a forecaster is created, given another limit, stopped and deleted', async () => {
  await follow('Forecasts');
  await press(page, 'Create forecaster');
  await press(page, 'Save forecaster');
  await page.getByText('Choose an index.').waitFor();
  await page.getByLabel('Name', { exact: true }).fill('emptiest');
  await pick(page, 'Index', index());
  await page.getByRole('dialog').getByText('timestamp').waitFor();
  await page.getByLabel('Function').selectOption('min');
  await pick(page, 'Field', 'used_percent');
  await page.getByLabel('Horizon').selectOption({ label: '2 days' });
  await page.getByRole('textbox', { name: 'Limit' }).fill('99%');
  await press(page, 'Save forecaster');
  await title(/^minimum used_percent does not reach 99% within 2 days/);
  await press(page, 'Edit');
  await page.getByRole('textbox', { name: 'Limit' }).fill('10');
  await press(page, 'Save forecaster');
  await title(/is already at or above 10%/);
  await page.getByRole('link', { name: 'Forecasts' }).last().click();
  await eventually(async () =>
    expect(await rows(region(page, 'Time to the limit')).first().innerText()).toMatch(
      /^\s*Reached[^]*emptiest/,
    ),
  );
  await expectAccessible(page);
  await press(page, 'Stop emptiest');
  await page.getByRole('button', { name: 'Start emptiest' }).waitFor();
  await press(page, 'Delete emptiest');
  await page.getByLabel('Type "delete" to confirm').fill('delete');
  await press(page, 'Delete');
  await expectCount(rows(region(page, 'Forecasters')), 1);
});

test("a detector's chart looks ahead to a limit that is typed", async () => {
  const { id } = await driftwood.api('POST', '/app/detectors', {
    name: 'fullest',
    source: { indices: [index()], time_field: 'timestamp', query: { term: { host: 'db-3' } } },
    interval_ms: HOUR,
    analyses: [{ features: [{ id: 'disk', name: 'disk', function: 'max', field: 'used_percent' }] }],
  });
  await driftwood.api('POST', `/app/detectors/${id}/start`);
  await page.goto(`${driftwood.url}/app/driftwood/detectors/${id}`);
  await press(page, 'Forecast');
  await page.getByLabel('Horizon').selectOption({ label: '7 days' });
  await page.getByRole('textbox', { name: 'Limit' }).fill('full');
  await page.getByText('The limit must be a number, such as 90%.').waitFor();
  await page.getByRole('textbox', { name: 'Limit' }).fill('90');
  await title(/^disk reaches 90% /);
  await page.getByRole('application', { name: /^Forecast of disk/ }).press('End');
  await page.locator('.dwTooltip').getByText('95% range').waitFor();
  await expectAccessible(page);
});

test("a dashboard's panel shows the series that is nearest to its limit, or the chosen one", async () => {
  await page.goto(`${driftwood.url}/app/board`);
  await page.getByRole('button', { name: 'Add panel' }).first().click();
  await press(page, 'Forecast');
  await press(page, 'Add');
  await title(/^disk on db-3 reaches 90% /);
  await page.getByRole('button', { name: 'Add panel' }).first().click();
  await press(page, 'Forecast');
  await page.getByRole('textbox', { name: 'Entity' }).click();
  await page.getByRole('option', { name: 'web-2' }).click();
  await press(page, 'Add');
  await title(/^disk on web-2 does not reach 90% /);
});
