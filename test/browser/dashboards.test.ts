/** Where Driftwood meets the rest of Dashboards: its charts, Discover, its header and its upload limits. */
import type { Browser, Page } from 'playwright-core';
import type { Detector } from '../../common/detector';
import { HOUR, MINUTE } from '../../common/duration';
import { linkOf, phrase, savedLinks, saveInHost, type Saved } from '../support/board';
import { accessibilityProblems, launchBrowser, openTab, type Tab } from '../support/browser';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { indexDocuments } from '../support/opensearch';
import { expectCount, pick, press, region, rows } from '../support/pages';
import { plantDetector, plantResults, runBriefly } from '../support/planted_results';
import { eventually } from '../support/until';

const STEP = 10 * MINUTE;
const at = (hours: number) => Date.UTC(2025, 1, 1) + hours * HOUR;
const RANGE = 'from=2025-02-05T00:00:00Z&to=2025-02-06T00:00:00Z';
const ODD = "it's&#!(b)";

let driftwood: Driftwood;
let browser: Browser;
let tab: Tab;
let page: Page;
let hosts: Detector;
let total: Detector;
let index: string;
let chart: object;

async function openBoard(saved: Saved): Promise<void> {
  await saveInHost(page, { charts: { load: chart }, ...saved });
  await page.goto(`${driftwood.url}/app/board?${RANGE}`);
}

async function choose(action: string): Promise<void> {
  await press(page, /^Panel options/);
  await press(page, action);
}

const dialog = () => page.locator('.euiModal');
const expectMarks = (...marks: string[]) =>
  eventually(async () => {
    await page.getByRole('img', { name: /^Average of load/ }).waitFor();
    expect((await page.locator('.hostMetricChart__event').allTextContents()).sort()).toEqual(marks);
  });
const allowErrors = (pattern: RegExp) =>
  tab.errors.splice(0, Infinity, ...tab.errors.filter((error) => !pattern.test(error)));

beforeAll(async () => {
  [driftwood, browser] = await Promise.all([
    startDriftwood({ browser: true, basePath: '/base' }),
    launchBrowser(),
  ]);
  [hosts, total] = await Promise.all([
    plantDetector(driftwood, 'hosts', STEP, true),
    plantDetector(driftwood, 'total', STEP),
  ]);
  await runBriefly(driftwood, hosts);
  [index] = hosts.source.indices;
  chart = { index, timeField: 'at', aggregation: 'avg', field: 'load' };
  // Host a leaps at 04:00 on 5 February, the other at 08:00.
  await indexDocuments(
    index,
    Array.from({ length: 720 }, (_, i) => [
      { at: at(0) + i * STEP, host: 'a', load: i === 600 ? 900 : 100 + ((i * i) % 7) },
      { at: at(0) + i * STEP, host: ODD, user: 'ann', load: i === 624 ? 700 : 50 },
    ]).flat(),
  );
  await plantResults(driftwood, hosts, [
    { host: 'a', time: at(100) - STEP, value: 200, score: 30 },
    { host: 'a', time: at(100), value: 900, score: 90, since: at(100) - STEP },
    { host: ODD, time: at(104), value: 700, score: 80 },
    { host: 'a', time: at(50), value: 300, score: 50 },
  ]);
  await plantResults(driftwood, total, [{ time: at(110), value: 70, score: 80 }]);
  tab = await openTab(browser, `${driftwood.url}/app/none`);
  page = tab.page;
});
afterAll(() => Promise.all([browser?.close(), driftwood?.cleanUp()]));
afterEach(() => expect(tab.errors.splice(0)).toEqual([]));

describe('anomalies on a chart', () => {
  test('detectors are linked, show each anomaly at its worst, and are unlinked', async () => {
    await openBoard({ settings: { 'visualization:enablePluginAugmentation.maxPluginObjects': 2 } });
    await choose('Link detectors');
    await pick(dialog(), 'Detector', 'hosts');
    await press(dialog(), 'Link');
    await expectMarks('hosts, Feb 5 04:00', 'hosts, Feb 5 08:00');
    expect(await savedLinks(page)).toMatchObject([{ ...linkOf('load', hosts.id), id: expect.any(String) }]);
    await pick(dialog(), 'Detector', 'total');
    await dialog().getByText(`It reads ${total.source.indices}, and the chart ${index}.`).waitFor();
    await press(dialog(), 'Link');
    await dialog()
      .getByText(/at most 2 links/)
      .waitFor();
    expect(await accessibilityProblems(page)).toEqual([]);
    await press(dialog(), 'Unlink hosts');
    await expectMarks('total, Feb 5 14:00');

    await pick(dialog(), 'Detector', 'hosts');
    await dialog().getByRole('textbox', { name: 'Entity' }).click();
    await page.getByRole('option', { name: ODD }).click();
    await press(dialog(), 'Link');
    await expectMarks(`hosts (${ODD}), Feb 5 08:00`, 'total, Feb 5 14:00');
    await press(dialog(), 'Close');

    await choose('View events');
    const link = dialog().getByRole('link', { name: /^hosts/ });
    expect(await link.evaluate((a: HTMLAnchorElement) => a.href)).toMatch(
      `${driftwood.url}/app/driftwood/detectors/${hosts.id}?from=2025-02-05T00`,
    );
  });

  test("the dashboard's filters choose the entities", async () => {
    await openBoard({ links: [linkOf('load', hosts.id)], filters: [phrase('host', 'a')] });
    await expectMarks('hosts, Feb 5 04:00');
  });

  test('a failure costs neither the link nor the other layers', async () => {
    await openBoard({ links: [linkOf('load', 'gone'), linkOf('load', total.id)] });
    await expectMarks('total, Feb 5 14:00');
    await page.getByText(/deleted, or is not shared with you/).waitFor();

    // Not even Driftwood's code can be loaded.
    await page.route('**/chunks.json', (route) => route.fulfill({ status: 503 }));
    await page.reload();
    await expectMarks();
    await choose('View events');
    await expectCount(dialog().getByText(/^FETCH_FAILURE: .*HTTP 503/), 2);
    await page.unrouteAll();
    await page.keyboard.press('Escape');

    await choose('Link detectors');
    expect(await savedLinks(page)).toHaveLength(2);
    await press(dialog(), 'Unlink gone');
    await expectMarks('total, Feb 5 14:00');
    allowErrors(/status of (404.*views|503.*chunks)/);
  });

  test("a detector made from a chart keeps its saved search's filters, and shows on it", async () => {
    await openBoard({ charts: { load: { ...chart, savedFilters: [phrase('host', 'a')] } } });
    await choose('Detect anomalies');
    await page.getByText(/^\d[\d,]* documents from/).waitFor();
    await press(page.getByRole('navigation', { name: 'Steps' }), 'Review');
    expect(await region(page, 'Summary').innerText()).toMatch(/host \w+ a\b/);
    await press(page, 'Create detector');
    await page.getByText(/^Its anomalies now show on/).waitFor();
    const [{ pluginResource }] = await savedLinks(page);
    const path = `/app/detectors/${pluginResource.id}`;
    await eventually(async () =>
      expect((await driftwood.api('GET', path)).history).toMatchObject([{ open: false }]),
    );
    const { name } = (await driftwood.api('GET', path)).detector;
    await page.goto(`${driftwood.url}/app/board?${RANGE}`);
    await expectMarks(`${name}, Feb 5 04:00`);

    await page.goto(`${driftwood.url}/app/driftwood/detectors/${pluginResource.id}`);
    await press(page, 'Actions');
    await press(page.getByRole('dialog', { name: 'Actions' }), 'Delete');
    await page.getByLabel('Type "delete" to confirm').fill('delete');
    await page.keyboard.press('Enter');
    await eventually(async () => expect(await savedLinks(page)).toEqual([]));
  });

  test('a chart of another data source is refused with the reason', async () => {
    await openBoard({ charts: { load: { ...chart, dataSourceId: 'far' } } });
    await choose('Detect anomalies');
    await page
      .getByText(/This chart reads another data source|^Create detector$/)
      .first()
      .waitFor();
    expect(page.url()).toContain('/app/board');
    await choose('Link detectors');
    await dialog()
      .getByText(/This chart reads another data source/)
      .waitFor();
    await expectCount(dialog().getByRole('textbox'), 0);
  });

  test('a chart that is not saved is told to be', async () => {
    await openBoard({ charts: { load: { ...chart, unsaved: true } } });
    await choose('Link detectors');
    await dialog()
      .getByText(/Save it to the library/)
      .waitFor();
  });

  test.each<[string, () => Saved]>([
    ['on an area chart', () => ({ charts: { load: { ...chart, area: true } } })],
    ['with the setting off', () => ({ settings: { 'visualization:enablePluginAugmentation': false } })],
    [
      'where Dashboards has no such setting',
      () => ({ settings: { 'visualization:enablePluginAugmentation': null } }),
    ],
    ['without the plugin', () => ({ withoutLayers: true })],
  ])('%s, a detector can be made but not linked', async (_, saved) => {
    await openBoard(saved());
    await press(page, /^Panel options/);
    await page.getByRole('button', { name: 'Detect anomalies' }).waitFor();
    expect(await page.getByRole('button', { name: 'Link detectors' }).count()).toBe(0);
    await press(page, 'Detect anomalies');
    await page.waitForURL(/seed=/);
    expect(JSON.parse(new URL(page.url()).searchParams.get('seed')!)).not.toHaveProperty('chart');
  });
});

describe('"Open in Discover"', () => {
  const documentsOf = async (patterns: object[], enhanced: boolean) => {
    await saveInHost(page, { patterns, settings: { 'query:enhancements:enabled': enhanced } });
    await page.goto(`${driftwood.url}/app/driftwood/detectors/${hosts.id}?${RANGE}`);
    await rows(region(page, 'Anomalies'))
      .getByText(/^load was 700/)
      .click();
    const href = await page.getByRole('link', { name: /^Open in Discover/ }).getAttribute('href');
    await page.goto(new URL(href!, driftwood.url).href);
    await page.getByRole('heading').waitFor();
    return rows(page).evaluateAll((all: HTMLTableRowElement[]) =>
      all.map((row) =>
        [...row.querySelectorAll('.euiTableCellContent')].map((cell) => cell.textContent).sort(),
      ),
    );
  };
  const WANTED = [['700', 'Feb 5, 2025 @ 08:00:00.000', 'ann', ODD]];
  const other = () => ({ id: 'default', title: total.source.indices[0], timeFieldName: 'at' });

  test.each([false, true])("opens the anomaly's documents, with query enhancements %s", async (enhanced) => {
    expect(await documentsOf([other(), { id: 'p-1', title: index, timeFieldName: 'at' }], enhanced)).toEqual(
      WANTED,
    );
  });

  test('passes over patterns of another data source or time field', async () => {
    const patterns = [
      { id: 'remote', title: index, timeFieldName: 'at', dataSourceRef: { id: 'far' } },
      { id: 'ingested', title: index, timeFieldName: 'ingested' },
      { id: 'wide', title: `${driftwood.prefix}-source-*`, timeFieldName: 'at', dataSourceRef: { id: '' } },
    ];
    expect(await documentsOf(patterns, false)).toEqual(WANTED);
  });
});

test("the wizard's preview stays clear of Dashboards' header of two rows", async () => {
  await page.goto(`${driftwood.url}/app/driftwood/create`);
  const top = await page.locator('.dwPreview').evaluate((preview) => {
    document.body.classList.add('headerIsExpanded');
    return parseFloat(getComputedStyle(preview).top);
  });
  expect(top).toBeGreaterThan(2 * 49);
});

test('an upload that takes too long is explained', async () => {
  const json = { statusCode: 408, error: 'Request Time-out', message: 'Request Time-out' };
  await page.route('**/api/driftwood/app/import*', (route) => route.fulfill({ status: 408, json }));
  await page.goto(`${driftwood.url}/app/driftwood/import`);
  await page
    .getByLabel('File', { exact: true })
    .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from('a') });
  expect(await page.getByRole('alert').innerText()).toMatch(/did not arrive in time.*5 minutes.*Split/);
  allowErrors(/status of 408/);
});
