/** One detector on the real engine, from its first start to its deletion. */
import type { Browser, Page } from 'playwright-core';
import { DAY, intervalStart, MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { launchBrowser, openTab, type Tab } from '../support/browser';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { createIndex, deleteIndices, indexDocuments } from '../support/opensearch';
import { expectAccessible, expectCount, incidents, loaded, press, region, rows } from '../support/pages';
import { eventually, until } from '../support/until';

const INTERVAL = 10 * MINUTE;
const NOW = intervalStart(Date.now(), INTERVAL);
const SPIKE = NOW - 20 * INTERVAL;

let driftwood: Driftwood;
let browser: Browser;
let tab: Tab;
let page: Page;

async function create(name: string, intervals: number, changes: object = {}, age = 0): Promise<string> {
  const index = `${driftwood.prefix}-${name}`;
  const random = new Random(3);
  await createIndex(index, { at: 'date', errors: 'double', users: 'double', line: 'text' });
  const documents = Array.from({ length: intervals + 3 }, (_, i) => {
    const at = NOW - (intervals - i) * INTERVAL;
    return {
      at: at - age,
      errors: at === SPIKE ? 4000 : 100 + random.normal(),
      users: 50 + random.normal(),
      line: `Served page ${i} quickly`,
    };
  });
  await indexDocuments(index, documents);
  const features = ['errors', 'users'].map((field) => ({ id: field, name: field, function: 'mean', field }));
  const config = {
    name,
    source: { indices: [index], time_field: 'at' },
    interval_ms: INTERVAL,
    analyses: [{ features }],
    ...changes,
  };
  return (await driftwood.api('POST', '/app/detectors', config)).id;
}

const go = (name: string) =>
  page.getByRole('navigation', { name: 'Driftwood' }).getByRole('link', { name, exact: true }).click();
const openTabNamed = (name: string) => page.getByRole('tab', { name }).click();
const row = (name: string) => rows(page).filter({ has: page.getByRole('link', { name, exact: true }) });
const spike = () => page.getByRole('button', { name: /errors was 4,?000/ });

beforeAll(async () => {
  [driftwood, browser] = await Promise.all([
    startDriftwood({ browser: true, basePath: '/base' }),
    launchBrowser(),
  ]);
  tab = await openTab(browser, `${driftwood.url}/app/driftwood/detectors`, {
    viewport: { width: 1024, height: 800 },
  });
  page = tab.page;
});
afterAll(() => Promise.all([browser?.close(), driftwood?.cleanUp()]));
afterEach(() => expect(tab.errors.splice(0)).toEqual([]));

test('without detectors, each page says how to get one', async () => {
  for (const name of ['Live', 'Explorer', 'Detectors']) {
    await go(name);
    await page.getByRole('heading', { name, level: 1 }).waitFor();
    await page.getByRole('link', { name: 'Create your first detector' }).waitFor();
  }
  await expectAccessible(page);
});

test('the list starts detectors in bulk, and is searched', async () => {
  const logs = {
    analyses: [{ features: [{ id: 'n', name: 'lines', function: 'count' }], by: 'mlcategory' }],
    categorization: { field: 'line' },
  };
  await Promise.all([create('checkout', 400), create('young', 10), create('logs', 10, logs)]);
  await page.reload();
  await row('checkout').getByText('Never started').waitFor();
  await page.getByRole('checkbox', { name: 'Select all rows' }).check();
  await press(page, 'Start');
  await page.getByText('Started 3 detectors').waitFor();
  await eventually(async () => {
    const { detectors } = await driftwood.api('POST', '/app/views/listing', { from: SPIKE, to: NOW });
    expect(detectors[0]).toMatchObject({ status: { state: 'running' }, last_anomaly: expect.any(Number) });
  });
  await page.reload();
  await row('checkout').getByRole('img', { name: 'errors, last 24 hours' }).waitFor();
  expect(await row('checkout').innerText()).toMatch(/Running[^]*3 h ago/);
  await expectAccessible(page);

  await page.getByLabel('Search by name or index').fill('YOU');
  await expectCount(rows(page), 1);
  expect(page.url()).toContain('search=YOU');
});

test('a young detector shows its progress and the time left', async () => {
  await page.getByRole('link', { name: 'young' }).click();
  await page.getByText(/11\d more intervals, about \d+ hours left/).waitFor();
  await page.getByRole('progressbar', { name: 'Initialization' }).waitFor();
  for (const name of ['Incidents', 'Anomalies']) await region(page, name).getByText('Not scored').waitFor();
  await region(page, 'Features').getByText('Still learning').first().waitFor();
  await expectCount(region(page, 'Features').getByText('Actual'), 0);
});

test('a log detector lists its kinds of message', async () => {
  await go('Detectors');
  await page.getByRole('link', { name: 'logs', exact: true }).click();
  await openTabNamed('Message kinds');
  await page.getByText('Served page <*> quickly').click();
  await page.getByText('Served page 0 quickly').waitFor();
});

test('the anomaly is in the live chart and the table, and its flyout explains it', async () => {
  await go('Detectors');
  await page.getByRole('link', { name: 'checkout', exact: true }).click();
  await expectCount(region(page, 'Live').locator('.dwChart__bar'), 60);
  await region(page, 'Live').locator('.dwMark').first().waitFor();
  await expectAccessible(page);

  await spike().click();
  const flyout = page.getByRole('dialog', { name: 'Anomaly' });
  expect(await rows(region(page, 'Attribution')).first().innerText()).toMatch(/errors\s+\d\d+%\s+4,000/);
  await rows(region(page, 'Source documents')).getByText('4000').waitFor();
  await expectAccessible(page);
  await page.reload();
  await flyout.getByRole('heading', { name: /errors was 4,?000/ }).waitFor();
  await press(flyout, 'Close');
  await expectCount(flyout, 0);
});

test('the charts share a crosshair and a brush, and work by keyboard', async () => {
  await loaded(page);
  await press(page, 'Anomaly grade and confidence');
  const chart = region(page, 'Features').getByRole('application').first();
  await chart.hover({ position: { x: 600, y: 60 } });
  await expectCount(region(page, 'Features').locator('.dwCursor__line'), 3);
  await page.mouse.down();
  await chart.hover({ position: { x: 935, y: 60 } });
  await expectCount(page.locator('.dwCursor__brush'), 3);
  await page.mouse.up();
  const { searchParams } = new URL(page.url());
  const hours = (Date.parse(searchParams.get('to')!) - Date.parse(searchParams.get('from')!)) / 3.6e6;
  expect(hours).toBeGreaterThan(20);
  expect(hours).toBeLessThan(36);

  await page.mouse.move(0, 0);
  await loaded(page);
  await chart.press('End');
  await eventually(async () => {
    await chart.press('PageUp');
    expect(await chart.getByText(/errors was 4,?000/).count()).toBe(1);
  });
  await chart.press('Enter');
  await page.getByRole('dialog', { name: 'Anomaly' }).waitFor();
  await page.goBack();
});

test('a historical analysis finds the same anomaly', async () => {
  await openTabNamed('Historical');
  await press(page, 'Run analysis');
  await page.getByText(/^Finished: 40\d documents/).waitFor();
  await spike().waitFor();
});

test('an analysis of old data shows in the list, the explorer and the first page', async () => {
  const id = await create('bygone', 400, {}, 90 * DAY);
  await driftwood.api('POST', `/app/detectors/${id}/history`, { from: 0, until: NOW - 90 * DAY });
  await until(async () => (await driftwood.api('GET', `/incidents?detector=${id}`)).total > 0);
  await until(async () => !(await driftwood.api('GET', `/app/detectors/${id}`)).history[0].open);
  await page.goto(`${driftwood.url}/app/driftwood/detectors`);
  expect(await row('bygone').innerText()).toMatch(
    /Finished[^]*Analysed\s+\w{3} \d+[^]*\d+\s+in its analysis/,
  );
  await page.goto(`${driftwood.url}/app/driftwood/explorer?detector=${id}`);
  await page.getByText('Historical', { exact: true }).click();
  await spike().waitFor();
  await go('Incidents');
  const line = region(page, 'Not in this list').getByRole('listitem').filter({ hasText: 'bygone' });
  await press(line, 'Show that period');
  await incidents(page)
    .filter({ hasText: /errors was 4,000.*bygone/ })
    .waitFor();
  await driftwood.api('DELETE', `/app/detectors/${id}`);
});

test('a long analysis shows its progress, and is stopped', async () => {
  const id = await create('endless', 1, { interval_ms: 1000 });
  await indexDocuments(`${driftwood.prefix}-endless`, [
    { at: NOW - 29 * 144 * INTERVAL, errors: 1, users: 1 },
  ]);
  await page.goto(`${driftwood.url}/app/driftwood/detectors/${id}?tab=history`);
  await press(page, 'Run analysis');
  await page.getByRole('progressbar', { name: 'Historical analysis' }).waitFor();
  await press(page, 'Stop analysis');
  await page.getByText(/^Stopped at \d+%/).waitFor();
});

test('the configuration and the profile tell what it is and how it does', async () => {
  await go('Detectors');
  await page.getByRole('link', { name: 'checkout', exact: true }).click();
  await openTabNamed('Configuration');
  await page.getByText('mean(errors)').waitFor();
  await expectAccessible(page);
  await openTabNamed('Alerts');
  await page.getByText('driftwood serve --set driftwood.webhook_hosts=').waitFor();
  await openTabNamed('Profile');
  expect(await region(page, 'Models and memory').innerText()).toMatch(/Models\s+1,[^]*Memory\s+[\d.]+ KB/);
  await expectAccessible(page);
  await press(page, 'Stop');
  await region(page, 'Run').getByText('Stopped').waitFor();
});

test('a failing detector says why, in the live overview and on its page', async () => {
  const id = await create('orphan', 1, { interval_ms: 1000 });
  await driftwood.api('POST', `/app/detectors/${id}/start`);
  await deleteIndices(`${driftwood.prefix}-orphan`);
  await eventually(async () =>
    expect((await driftwood.api('GET', `/app/detectors/${id}`)).profile.error).toBeDefined(),
  );
  await go('Live');
  await page.getByRole('link', { name: 'orphan', exact: true }).click();
  await page.getByText('This detector is failing').waitFor();
  await page.getByText(/-orphan does not exist/).waitFor();
});

test('deleting takes the word "delete"', async () => {
  await press(page, 'Actions');
  await press(page, 'Delete');
  const confirm = page.locator('.euiModal').getByRole('button', { name: 'Delete' });
  expect(await confirm.isDisabled()).toBe(true);
  await page.getByLabel('Type "delete" to confirm').fill('delete');
  await confirm.click();
  await page.getByRole('heading', { name: 'Detectors' }).waitFor();
  await expectCount(rows(page), 4);

  for (const name of ['young', 'endless', 'logs']) await row(name).getByRole('checkbox').check();
  await press(page, 'Delete');
  await page.getByLabel('Type "delete" to confirm').fill('delete');
  await page.keyboard.press('Enter');
  await page.getByText('Deleted 3 detectors').waitFor();
  await expectCount(rows(page), 1);
});

test('a page whose server is gone says so, and recovers', async () => {
  await page.context().setOffline(true);
  await go('Explorer');
  await page.getByText('The server did not answer').first().waitFor();
  await page.context().setOffline(false);
  await eventually(async () => {
    for (const button of await page.getByRole('button', { name: 'Try again' }).all())
      await button.click({ timeout: 500 });
    expect(await spike().count()).toBe(1);
  });
  expect(tab.errors.splice(0).filter((error) => !error.includes('ERR_INTERNET_DISCONNECTED'))).toEqual([]);
});
