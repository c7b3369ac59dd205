import type { Browser, Page } from 'playwright-core';
import { Random } from '../../server/engine/random';
import { launchBrowser, openTab, type Tab } from '../support/browser';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { at, J, job, JobsApi, timeline } from '../support/jobs_api';
import { expectAccessible, expectCount, press, region, rows } from '../support/pages';
import { eventually, until } from '../support/until';

let driftwood: Driftwood;
let ml: JobsApi;
let browser: Browser;
let tab: Tab;
let page: Page;

const visit = (path: string) => page.goto(`${driftwood.url}/app/driftwood${path}`);
const dialog = () => page.getByRole('dialog');
const listed = () => rows(region(page, 'Snapshots'));
const stored = async () => (await driftwood.api('GET', '/detectors/load/snapshots')).snapshots;
const incidents = async () => (await driftwood.api('GET', '/incidents?severity=major')).incidents;

beforeAll(async () => {
  [driftwood, browser] = await Promise.all([startDriftwood({ browser: true }), launchBrowser()]);
  ml = new JobsApi(driftwood);
  const random = new Random(1);
  const loads = timeline(0, 160, (minute) => [
    { v: (minute >= 100 && minute < 110 ? 300 : 100) + random.normal() },
  ]);
  const feed = await ml.feedOf('loads', { v: 'double' }, loads);
  await ml.put(`${J}/load`, job({ function: 'mean', field_name: 'v' }, { warm_up: 40 }, feed));
  tab = await openTab(browser, `${driftwood.url}/app/driftwood/detectors/load?tab=snapshots`);
  page = tab.page;
}, 180_000);
afterAll(() => Promise.all([browser?.close(), driftwood?.cleanUp()]));
afterEach(() => expect(tab.errors.splice(0)).toEqual([]));

test("an incident's period is forgotten, and learned again", async () => {
  await page.getByText('No snapshot yet').waitFor();
  for (const minute of [90, 160]) await ml.resume('load', at(minute));
  const { id } = await until(async () => (await incidents())[0]);
  await visit(`/incidents/${id}`);
  await press(page, 'Forget this period');
  await dialog().getByText('goes back to what it knew at Mar 3, 2025, 01:30').waitFor();
  await expectAccessible(page);
  await dialog().getByLabel('To', { exact: true }).fill('2025-03-03T01:00');
  await dialog().getByText('The period must end after it starts.').waitFor();
  expect(await dialog().getByRole('button', { name: 'Forget' }).isDisabled()).toBe(true);
  await dialog().getByLabel('To', { exact: true }).fill('2025-03-03T01:55');
  await press(dialog(), 'Forget');
  await page.getByText(/01:40.*01:55 is left out\.$/).waitFor();
  expect((await driftwood.api('GET', '/app/detectors/load')).profile.run.forgotten).toEqual([
    { start: at(100), end: at(115) },
  ]);
  await press(page, 'Learn it again');
  await expectCount(page.locator('.dwCallOut'), 0);
});

test('snapshots are retained, deleted, reverted to and taken', async () => {
  await until(async () => (await stored()).length === 4);
  await visit('/detectors/load?tab=snapshots');
  await expectCount(listed(), 4);
  await expectAccessible(page);
  expect(await page.getByRole('button', { name: 'Delete snapshot 4' }).isDisabled()).toBe(true);
  await page.getByRole('switch', { name: 'Retain snapshot 2' }).click();
  await press(page, 'Delete snapshot 3');
  await press(dialog(), 'Delete');
  await expectCount(listed(), 3);
  expect((await stored()).map(({ id, retain }) => [id, retain])).toEqual([
    ['4', false],
    ['2', true],
    ['1', false],
  ]);

  await press(page, 'Revert to snapshot 1');
  await dialog()
    .getByText(/^Delete them/)
    .click();
  await press(dialog(), 'Revert and delete');
  await eventually(async () => expect(await listed().last().innerText()).toContain('In use'));
  expect(await incidents()).toEqual([]);

  await ml.post(`${J}/load/_open`);
  await page.reload();
  await press(page, 'Take snapshot');
  await dialog().getByLabel('Description').fill('<b>Before the test</b>');
  await press(dialog(), 'Take snapshot');
  await eventually(async () =>
    expect(await listed().first().innerText()).toMatch(/<b>Before the test<\/b>\s+In use/),
  );
});
