import type { Browser, Page } from 'playwright-core';
import { accessibilityProblems, launchBrowser, openTab, type Tab } from '../support/browser';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { createIndex, indexDocuments } from '../support/opensearch';
import { openPopover, press } from '../support/pages';

const DAY = 'from=2026-02-01T00:00:00Z&to=2026-02-02T00:00:00Z';
let driftwood: Driftwood;
let browser: Browser;
let tab: Tab;
let index: string;

beforeAll(async () => {
  [driftwood, browser] = await Promise.all([
    startDriftwood({ browser: true, basePath: '/base' }),
    launchBrowser(),
  ]);
  index = `${driftwood.prefix}-load`;
  await createIndex(index, { at: 'date', load: 'double', host: 'keyword' });
  const hours = Array.from({ length: 24 }, (_, hour) => Date.UTC(2026, 1, 1, hour));
  await indexDocuments(
    index,
    hours.flatMap((at) => [
      { at, host: 'a', load: 10 },
      { at, host: 'b', load: 30 },
    ]),
  );
  tab = await openTab(browser, `${driftwood.url}/app/board?${DAY}`);
});
afterAll(() => Promise.all([browser?.close(), driftwood?.cleanUp()]));
afterEach(() => expect(tab.errors).toEqual([]));

/** The distinct values that the chart fetches next. */
async function valuesAfter(page: Page, action: () => Promise<unknown>): Promise<number[]> {
  const [response] = await Promise.all([page.waitForResponse('**/api/board/metric'), action()]);
  return [...new Set<number>((await response.json()).flatMap(({ value }) => value ?? []))];
}

test('a metric chart is added, and follows filters and the Refresh button', async () => {
  const { page } = tab;
  await press(page, 'Add panel');
  await press(page, 'Metric chart');
  await page.getByLabel('Index').fill(index);
  await page.getByLabel('Aggregation').selectOption('avg');
  expect(await valuesAfter(page, () => press(page, 'Add to board'))).toEqual([20]);
  await page.getByRole('img', { name: `Average of load in ${index}` }).waitFor();

  await openPopover(page, 'Add filter');
  await page.getByLabel('Field', { exact: true }).fill('host');
  await page.getByLabel('Value', { exact: true }).fill('a');
  await page.getByRole('switch', { name: 'Exclude matches' }).click();
  expect(await valuesAfter(page, () => press(page, 'Save filter'))).toEqual([30]);
  expect(await accessibilityProblems(page)).toEqual([]);
  expect(await valuesAfter(page, () => press(page, 'Refresh'))).toEqual([30]);
});

test("a panel's own address shows it without chrome, and refreshes it", async () => {
  await press(tab.page, /^Panel options/);
  await press(tab.page, 'Embed in another page');
  const [, url] = /src="([^"]+)"/.exec(await tab.page.getByText('<iframe').innerText())!;
  await tab.page.keyboard.press('Escape');

  const frame = await tab.page.context().newPage();
  expect(await valuesAfter(frame, () => frame.goto(`${url}&refresh=1&theme=dark`))).toEqual([30]);
  expect(await valuesAfter(frame, async () => {})).toEqual([30]);
  expect(await frame.getByRole('banner').count()).toBe(0);
  expect(await frame.evaluate('__osdThemeTag__')).toBe('v8dark');
  await frame.close();
});

test('theme, time zone and board last over a reload', async () => {
  const { page } = tab;
  await Promise.all([page.waitForEvent('load'), press(page, 'Switch to the dark theme')]);
  await openPopover(page, 'UTC');
  await page.getByRole('dialog').getByRole('textbox').fill('Kolkata');
  await Promise.all([page.waitForEvent('load'), page.getByRole('option', { name: 'Asia/Kolkata' }).click()]);
  await page.getByRole('img', { name: /^Average of load/ }).waitFor();
  expect(await page.evaluate('[__osdThemeTag__, __osdSharedDeps__.Moment(0).format("HH:mm")]')).toEqual([
    'v8dark',
    '05:30',
  ]);
  expect(await accessibilityProblems(page)).toEqual([]);

  await press(page, /^Panel options/);
  await press(page, 'Remove');
  await page.getByText('This board is empty').waitFor();
});

test("a 401 clears the session and reloads the page, as Dashboards' security plugin does", async () => {
  const { page } = tab;
  await page.evaluate(`sessionStorage.setItem('draft', 'kept')`);
  await page.route('**/app/views/listing', (route) => route.fulfill({ status: 401, json: {} }), { times: 1 });
  await Promise.all([
    page.waitForEvent('load'),
    page.getByRole('link', { name: 'Driftwood', exact: true }).click(),
  ]);
  expect(await page.evaluate('sessionStorage.length')).toBe(0);
  expect(tab.errors.splice(0)).toEqual([expect.stringContaining('status of 401')]);
});
