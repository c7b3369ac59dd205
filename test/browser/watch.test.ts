/** From a fresh start to the incident and its cause, with no decision but Watch. */
import type { Browser, Page } from 'playwright-core';
import { HOUR } from '../../common/duration';
import { launchBrowser, openTab, type Tab } from '../support/browser';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { expectAccessible, expectCount, incidents, press, region } from '../support/pages';

let driftwood: Driftwood;
let browser: Browser;
let tab: Tab;
let page: Page;
let index: string;

const sample = () => page.getByRole('listitem', { name: 'Sample web logs' });
const follow = (name: string) => page.getByRole('link', { name, exact: true }).first().click();

beforeAll(async () => {
  [driftwood, browser] = await Promise.all([startDriftwood({ browser: true }), launchBrowser()]);
  index = `${driftwood.prefix}_sample_web_logs`;
  tab = await openTab(browser, `${driftwood.url}/app/driftwood`);
  page = tab.page;
});
afterAll(() => Promise.all([browser?.close(), driftwood?.cleanUp()]));
afterEach(() => expect(tab.errors.splice(0)).toEqual([]));

test('web logs are loaded and watched, and give each planted incident once, with its cause', async () => {
  await page.locator('.dwNav [aria-current=page]', { hasText: 'Incidents' }).waitFor();
  await press(sample(), 'Load sample');
  await sample().getByRole('button', { name: 'What would be watched' }).click({ timeout: 90_000 });
  await page.getByText(/^The share of events with http.response.status_code from 500 to 599/).waitFor();
  await expectAccessible(page);
  await press(sample(), 'Watch');
  await region(page, index)
    .getByText(/^Watching, /)
    .waitFor({ timeout: 90_000 });
  const found = incidents(page).filter({ hasText: 'eu-west-1b' });
  await expectCount(found, 1);
  await expectCount(found.filter({ hasText: '2.4.1' }), 1);
  await expectCount(incidents(page).filter({ hasText: 'service.name search' }), 1);
  await page.getByRole('button', { name: 'Try a sample', expanded: false }).waitFor();
  await expectAccessible(page);
  await found.click();
  await region(page, 'Symptoms').getByText('503', { exact: true }).waitFor();
});

test('the set is stopped, started and removed as one', async () => {
  await follow('Watch');
  const card = region(page, index);
  await press(card, 'Stop');
  await card.getByText('Stopped. Nothing new is scored.').waitFor();
  await press(card, 'Start');
  await card.getByText(/^Watching, /).waitFor();
  await expectAccessible(page);
  await press(card, 'Remove');
  await press(page.locator('.dwConfirm'), 'Remove');
  await expectCount(card, 0);
  expect((await driftwood.api('GET', '/app/rules')).detectors).toEqual([]);
});

test("an index is found by its name, among none of Driftwood's own, and a sample goes with its watch", async () => {
  await page.getByLabel('Name or pattern').fill(driftwood.prefix);
  await expectCount(region(page, 'Watch an index').getByRole('listitem'), 1);
  await press(page.getByRole('listitem', { name: index }), 'Watch');
  await region(page, index).waitFor();
  await follow('Watch');
  await press(sample(), 'Remove sample');
  await sample().getByRole('button', { name: 'Load sample' }).waitFor();
  expect((await driftwood.api('GET', '/app/rules')).detectors).toEqual([]);
});

test('an imported file of years ago is watched with one click, and its incident is in view', async () => {
  const lines = Array.from({ length: 400 }, (_, i) => {
    const time = new Date(Date.UTC(2021, 2, 1) + i * HOUR).toISOString();
    return `${time},${i === 300 ? 900 : 100 + ((i * i) % 7)}`;
  });
  await follow('Import a file');
  const buffer = Buffer.from(['time,pressure', ...lines].join('\n'));
  await page
    .getByLabel('File', { exact: true })
    .setInputFiles({ name: 'pump.csv', mimeType: 'text/csv', buffer });
  await page.getByLabel('New index').fill(`${driftwood.prefix}_pump`);
  await press(page, 'Import and continue');
  await page.getByText('The average of pressure.').waitFor();
  await press(page, 'Watch');
  const spike = incidents(page).filter({ hasText: 'average pressure was 900' });
  await spike.waitFor();
  await follow('Detectors');
  await follow('Incidents');
  await spike.waitFor();
});
