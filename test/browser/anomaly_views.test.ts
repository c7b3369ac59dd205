/** The heat map, explorer, live overview and dashboard panels, over known results, at UTC+05:30. */
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { Browser, Locator, Page } from 'playwright-core';
import type { Detector } from '../../common/detector';
import { DAY, HOUR, intervalStart, MINUTE } from '../../common/duration';
import { launchBrowser, openTab, type Tab } from '../support/browser';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import {
  expectAccessible,
  expectCount,
  incidents,
  loaded,
  openPopover,
  press,
  region,
  rows,
} from '../support/pages';
import {
  plantDetector,
  plantResults,
  runBriefly,
  scoredUntil,
  type Planted,
} from '../support/planted_results';
import { eventually } from '../support/until';

const IMAGE = '<img src=x onerror=alert(1)>';
const FORMULA = '=1+1';
/** Midnight in India, three days ago. */
const MIDNIGHT = intervalStart(Date.now(), DAY) - 3 * DAY - 5.5 * HOUR;
const at = (minutes: number) => MIDNIGHT + minutes * MINUTE;
const iso = (time: number) => new Date(time).toISOString();
const RANGE = `from=${iso(MIDNIGHT - 22 * DAY)}&to=${iso(MIDNIGHT + 2 * DAY)}`;

let driftwood: Driftwood;
let browser: Browser;
let tab: Tab;
let page: Page;
let hosts: Detector;
let total: Detector;

const visit = (path: string) => page.goto(`${driftwood.url}/app/${path}`);
const cells = (within: Locator, name: string) =>
  within.locator('.dwHeat__row', { hasText: name }).locator('.dwHeat__cell');
const table = () => rows(region(page, 'Anomalies'));

beforeAll(async () => {
  [driftwood, browser] = await Promise.all([startDriftwood({ browser: true }), launchBrowser()]);
  [hosts, total] = await Promise.all([
    plantDetector(driftwood, 'hosts', MINUTE, true),
    plantDetector(driftwood, 'total', MINUTE),
  ]);
  await runBriefly(driftwood, hosts);
  const anomaly = (host: string, minute: number, score: number, more = {}): Planted => ({
    host,
    time: at(minute),
    value: 50,
    score,
    ...more,
  });
  await plantResults(driftwood, hosts, [
    // One day of UTC, but two of India; and one anomaly across that midnight.
    ...[-20, 5, 10, 200].map((minute) => anomaly(IMAGE, minute, 40, { users: ['ann'] })),
    anomaly(IMAGE, -1, 60),
    anomaly(IMAGE, 0, 65, { since: at(-1) }),
    anomaly(FORMULA, 30, 90, { users: [IMAGE] }),
    ...Array.from({ length: 12 }, (_, i) => anomaly(`web-${i}`, 600, 5 + i)),
    { host: 'quiet', time: at(600), value: 10 },
  ]);
  // Its least likely interval is not its largest departure.
  await plantResults(driftwood, total, [
    { time: at(6), value: 170, score: 55 },
    { time: at(7), since: at(6), value: 7, score: 80, users: ['ann'] },
  ]);
  await scoredUntil(driftwood, total, at(2000));
  tab = await openTab(browser, `${driftwood.url}/app/driftwood/detectors/${hosts.id}?${RANGE}`, {
    timeZone: 'Asia/Kolkata',
    theme: 'dark',
    viewport: { width: 1024, height: 900 },
  });
  page = tab.page;
  page.on('dialog', () => tab.errors.push('A script in a name ran'));
});
afterAll(() => Promise.all([browser?.close(), driftwood?.cleanUp()]));
afterEach(async () => {
  expect(tab.errors.splice(0)).toEqual([]);
  expect(await page.locator('img[src=x]').count()).toBe(0);
});

describe('the heat map', () => {
  const map = () => region(page, 'Heat map');

  test("a cell is a day of the reader's zone, and its count is the rows that it opens", async () => {
    await map().getByText('Occurrence').click();
    await eventually(async () => expect(await cells(map(), IMAGE).allInnerTexts()).toEqual(['2', '4']));
    for (const [index, count] of [2, 4].entries()) {
      const cell = cells(map(), IMAGE).nth(index);
      expect(await cell.getAttribute('aria-label')).toMatch(
        new RegExp(`, 00:00 – .*, 00:00: ${count} anomalies`),
      );
      await cell.click();
      await expectCount(table(), count);
    }
    expect(await table().first().innerText()).toMatch(/03:20\s+1 min, to 03:21/);
    await region(page, 'Features').getByText(IMAGE).waitFor();
    // The charts are of the cell, and not of the page's 24 days.
    await region(page, 'Features').getByText('12:00').first().waitFor();
    await expectAccessible(page);
    await page.reload();
    await expectCount(table(), 4);
    expect(await cells(map(), IMAGE).nth(1).getAttribute('aria-pressed')).toBe('true');
  });

  test('a long name is cut in its middle', async () => {
    const name = map().getByRole('button', { name: IMAGE, exact: true });
    const [box, head, tail] = await Promise.all(
      [name, name.getByText(/^<img/), name.getByText(/^=alert\(1\)>$/)].map(
        async (part) => (await part.boundingBox())!,
      ),
    );
    expect([head.x >= box.x, tail.x + tail.width <= box.x + box.width]).toEqual([true, true]);
    expect(await name.getByText(/^<img/).evaluate((part) => part.scrollWidth > part.clientWidth)).toBe(true);
  });

  test('is paged, searched and walked by keyboard', async () => {
    await map().getByText('Severity').click();
    await map().getByRole('button', { name: 'Next page' }).click();
    await map().getByText('11–14 of 14').waitFor();
    await page.getByLabel('Search entities').fill('1+');
    await eventually(async () =>
      expect(await map().locator('.dwHeat__name').allInnerTexts()).toEqual(['Overall', FORMULA]),
    );
    await map().getByRole('button', { name: 'Overall', exact: true }).focus();
    for (const key of ['ArrowDown', 'ArrowRight', 'Enter']) await page.keyboard.press(key);
    await eventually(async () =>
      expect(await table().allInnerTexts()).toEqual([expect.stringContaining(`host: ${FORMULA}`)]),
    );
  });

  test('an entity without anomalies is reached by name', async () => {
    await page.getByRole('textbox', { name: 'Entity' }).fill('qui');
    await page.getByRole('option', { name: 'quiet' }).click();
    await region(page, 'Anomalies').getByText('No anomalies').waitFor();
    await region(page, 'Features').locator('.dwChart__lone').waitFor({ state: 'attached' });
  });

  test('the export has every anomaly, in local time, with names as text', async () => {
    await press(page, 'Remove quiet');
    await expectCount(table(), 10);
    const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Export CSV')]);
    const exported = parse<Record<string, string>>(readFileSync(await download.path()), {
      bom: true,
      columns: true,
    });
    expect(exported).toHaveLength(18);
    expect(exported.filter(({ entity }) => entity === IMAGE)).toHaveLength(5);
    expect(exported.find(({ score }) => score === '90')).toMatchObject({
      entity: `'${FORMULA}`,
      start: expect.stringMatching(/T00:30:00\+05:30$/),
    });
  });
});

test('the explorer follows an influencer across detectors', async () => {
  await visit(`driftwood/explorer?${RANGE}`);
  const timeline = region(page, 'Timeline');
  await eventually(async () =>
    expect(await timeline.locator('.dwHeat__name').allInnerTexts()).toEqual(['Overall', 'hosts', 'total']),
  );
  await page.getByLabel('View by').selectOption('user');
  await cells(timeline, 'ann').last().click();
  await eventually(async () =>
    expect((await table().allInnerTexts()).map((text) => /total|hosts/.exec(text)?.[0])).toEqual([
      'total',
      'hosts',
      'hosts',
      'hosts',
    ]),
  );
  await expectAccessible(page);

  await press(page, /^Remove ann/);
  await region(page, 'Top influencers').getByRole('button', { name: FORMULA }).click();
  await expectCount(table(), 1);
  await table().getByRole('button').click();
  await page.getByRole('dialog').getByText(`user: ${IMAGE}`).first().waitFor();
  await page.getByRole('link', { name: 'Show in detector' }).click();
  await region(page, 'Features').getByText(FORMULA).waitFor();
  await page.goBack();
  await press(page, 'Close');
  await press(page, `Remove host: ${FORMULA}`);
  await page.getByLabel('Lowest severity').selectOption('critical');
  await expectCount(table(), 2);
});

test('the live overview counts by index and detector, also in full screen', async () => {
  await visit('driftwood/live?from=now-7d&to=now');
  expect(await region(page, 'By index').textContent()).toMatch(/source-hosts18hosts18.*source-total1total1/);
  await press(page, 'Full screen');
  expect(await page.getByRole('main').last().boundingBox()).toMatchObject({ x: 0, y: 0 });
  await page.getByLabel('Index', { exact: true }).selectOption(total.source.indices[0]);
  await expectCount(incidents(page), 1);
  await expectAccessible(page);
  await press(page, 'Exit full screen');
});

test('an incident and its anomaly lead with the largest departure', async () => {
  await incidents(page).getByRole('link', { name: 'load was 170' }).click();
  await region(page, 'Where').getByText('Not known').waitFor();
  await press(region(page, 'Anomalies'), 'load was 170');
  const flyout = page.getByRole('dialog', { name: 'Anomaly' });
  await flyout.getByRole('heading', { name: 'load was 170' }).waitFor();
  expect(await flyout.innerText()).toMatch(/Critical\s+80[^]*Actual\s+170/);
});

describe('dashboard panels', () => {
  const panel = (kind: string) => region(page, `Anomaly ${kind}: hosts`);
  const plant = (minute: number) =>
    plantResults(driftwood, hosts, [{ host: FORMULA, time: at(minute), value: 50, score: 50 }]);

  test('are added to a board, and follow its filters', async () => {
    await visit(`board?${RANGE}`);
    for (const kind of ['chart', 'heat map', 'table']) {
      await page.getByRole('button', { name: 'Add panel' }).first().click();
      await press(page, `Anomaly ${kind}`);
      await page.getByRole('textbox', { name: /^Detectors?$/ }).fill('hosts');
      await page.keyboard.press('Enter');
      await page.locator('.euiModalHeader').click();
      await press(page, 'Add');
      await panel(kind).waitFor();
    }
    await panel('chart').getByText(`${FORMULA} · load`).waitFor();
    await expectCount(rows(panel('table')), 10);

    for (const [field, value] of [
      ['host', IMAGE],
      ['status', '500'],
    ]) {
      await openPopover(page, 'Add filter');
      await page.getByLabel('Field').fill(field);
      await page.getByLabel('Value').fill(value);
      await press(page, 'Save filter');
      await expectCount(page.getByLabel('Field'), 0);
    }
    await panel('chart').getByText(`${IMAGE} · load`).waitFor();
    await expectCount(panel('heat map').locator('.dwHeat__name'), 2);
    await expectCount(rows(panel('table')), 5);
    await panel('table').getByText('Not applied: status.').click();
    await expectAccessible(page);
    await cells(panel('heat map'), IMAGE).first().click();
    await expectCount(rows(panel('heat map')), 2);
  });

  test('follow the query, the Refresh button and the time range', async () => {
    await press(page, `Remove the filter host: ${IMAGE}`);
    await page.getByPlaceholder(/^Search/).fill(`host:"${FORMULA}"`);
    await page.keyboard.press('Enter');
    await expectCount(rows(panel('table')), 1);
    await plant(900);
    await press(page, 'Refresh');
    await expectCount(rows(panel('table')), 2);

    await loaded(page);
    const chart = panel('chart').getByRole('application');
    await chart.press('Home');
    await chart.press('+');
    await panel('table').getByText('Not scored').waitFor();
  });

  test('one alone, as in a frame, follows auto-refresh and opens an anomaly', async () => {
    const input = encodeURIComponent(JSON.stringify({ detectors: [hosts.id], severity: 'major' }));
    await page.goto(`${driftwood.url}/embed/driftwood_table?input=${input}&${RANGE}&refresh=2`);
    await expectCount(rows(page), 3);
    await plant(1000);
    await expectCount(rows(page), 4);
    await rows(page).first().click();
    await page
      .getByRole('dialog')
      .getByRole('heading', { name: `load was 50 on ${FORMULA}` })
      .waitFor();
  });
});
