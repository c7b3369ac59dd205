/** A fault that four detectors see in real time: one incident, its page, and one alert. */
import type { Browser, Page } from 'playwright-core';
import { intervalStart, SECOND } from '../../common/duration';
import { saveInHost } from '../support/board';
import { launchBrowser, openTab, type Tab } from '../support/browser';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { createIndex, indexDocuments } from '../support/opensearch';
import { expectAccessible, expectCount, incidents, pick, press, region, rows } from '../support/pages';
import { startReceiver, type Receiver } from '../support/receiver';
import { eventually, until } from '../support/until';
import { FAULTY_PLACE, WEB_MAPPING, webLogs, type WebLog, type WebOptions } from '../support/web_logs';

const ZONE_AND_VERSION = /cloud\.availability_zone eu-west-1b\s+service\.version 2\.4\.1/;
const FAULT_MS = 6 * SECOND;

const latency = {
  id: 'latency',
  name: 'latency',
  function: 'mean',
  field: 'event.duration',
  direction: 'up',
};
const where = [{ field: 'http.response.status_code', gte: 500 }];
const DETECTORS = {
  latency: { analyses: [{ features: [latency] }], influencers: ['service.name', 'service.version'] },
  errors: {
    analyses: [{ features: [{ id: 'e', name: 'error rate', function: 'share', where, direction: 'up' }] }],
  },
  hosts: { analyses: [{ features: [latency], partition: ['host.name'] }] },
  logs: {
    analyses: [
      { features: [{ id: 'n', name: 'messages', function: 'count', direction: 'up' }], by: 'mlcategory' },
    ],
    categorization: { field: 'message' },
  },
};

let driftwood: Driftwood;
let browser: Browser;
let receiver: Receiver;
let tab: Tab;
let page: Page;
let index: string;
let start: number;
let incidentUrl: string;
const ids: Record<string, string> = {};

const visit = (path: string) => page.goto(`${driftwood.url}/app/${path}`);
const everyDetector = <T>(act: (path: string) => Promise<T>) =>
  Promise.all(Object.values(ids).map((id) => act(`/app/detectors/${id}`)));
const theIncident = () => incidents(page).filter({ hasText: ZONE_AND_VERSION });
/** Among 32 hosts, another may be slow by chance. */
const openings = () =>
  receiver
    .taken('/slack')
    .map(({ text }) => text)
    .filter(
      (text) => /^\w+ incidents? in /.test(text) && /-1b-1|eu-west-1b|2\.4\.1|error rate|upstream/.test(text),
    );
const documents = () => page.locator('.dwDocuments__row');
const ruleCount = async () =>
  (await everyDetector((path) => driftwood.api('GET', path))).flatMap(
    ({ detector }) => detector.analyses[0].rules,
  ).length;

/** The same requests at any time of day, each with a message of its own. */
function requests(from: number, length: number, options: Partial<WebOptions>): WebLog[] {
  const morning = Date.UTC(2025, 2, 4, 8);
  return Array.from(webLogs({ start: morning, end: morning + length, ...options }), (log) => ({
    ...log,
    '@timestamp': log['@timestamp'] - morning + from,
    message: `${log.message} from ${log['client.ip']}`,
  }));
}

beforeAll(async () => {
  receiver = await startReceiver();
  [driftwood, browser] = await Promise.all([
    startDriftwood({ browser: true, settings: { webhook_hosts: [receiver.host] } }),
    launchBrowser(),
  ]);
  index = `${driftwood.prefix}-web`;
  await createIndex(index, WEB_MAPPING);
  const now = intervalStart(Date.now(), SECOND);
  // Two zones, so that one second holds enough requests to tell a version from its zone.
  const healthy = requests(now - 45 * SECOND, 135 * SECOND, { perMinute: 14_400 });
  await indexDocuments(
    index,
    healthy.filter((log) => /1[ab]$/.test(log['cloud.availability_zone'])),
  );
  for (const [name, config] of Object.entries(DETECTORS)) {
    const source = { indices: [index], time_field: '@timestamp' };
    const body = { name, source, interval_ms: SECOND, model: { warm_up: 32 }, ...config };
    ids[name] = (await driftwood.api('POST', '/app/detectors', body)).id;
  }
  await everyDetector(async (path) => {
    await driftwood.api('PUT', `${path}/alerts`, { webhook: { url: `${receiver.url}/slack` } });
    await driftwood.api('POST', `${path}/start`);
    await until(async () => (await driftwood.api('GET', path)).profile.state === 'RUNNING');
  });

  // Its clients try again, so the faulty place has three times its usual requests.
  start = intervalStart(Date.now(), SECOND) + 3 * SECOND;
  const faulty = requests(start, FAULT_MS, {
    perMinute: 28_800,
    seed: 2,
    faults: [{ start: 0, end: Infinity }],
  });
  await indexDocuments(
    index,
    faulty.filter((log) => Object.entries(FAULTY_PLACE).every(([field, value]) => log[field] === value)),
  );
  tab = await openTab(browser, `${driftwood.url}/app/driftwood`, { viewport: { width: 1024, height: 800 } });
  page = tab.page;
  await until(() => openings().length > 0);
  // Stopped, they leave the incident open and as it is.
  await everyDetector(async (path) => {
    await until(async () => (await driftwood.api('GET', path)).profile.run.cursor >= start + FAULT_MS);
    await driftwood.api('POST', `${path}/stop`);
  });
}, 180_000);
afterAll(() => Promise.all([browser?.close(), driftwood?.cleanUp(), receiver?.close()]));
afterEach(() => expect(tab.errors.splice(0)).toEqual([]));

test('the first page has one ongoing incident that names zone and version, two clicks from a faulty request', async () => {
  await eventually(async () =>
    expect(await theIncident().allInnerTexts()).toEqual([
      expect.stringMatching(/Ongoing[^]*anomalies of 4 detectors/),
    ]),
  );
  expect(
    await incidents(page)
      .filter({ hasText: /-1b-1|error rate|upstream|503/ })
      .count(),
  ).toBe(1);
  const open = await incidents(region(page, 'Ongoing')).count();
  await page.getByText(`${open} ongoing`).waitFor();
  // The samples are folded away below it.
  expect((await theIncident().boundingBox())!.y).toBeLessThan(500);
  await page.getByRole('button', { name: 'Try a sample', expanded: false }).waitFor();
  await expectAccessible(page);

  await theIncident().click();
  await documents().first().click();
  const fields = await page.getByRole('group', { name: 'Document', exact: true }).innerText();
  expect(fields).toMatch(/cloud\.availability_zone\s+eu-west-1b\s+service\.version\s+2\.4\.1/);
  // The healthy requests of the place take 70 ms.
  expect(Number(/event\.duration\s+(\d+)/.exec(fields)![1]) > 250e6 || /status_code\s+503/.test(fields)).toBe(
    true,
  );
  incidentUrl = page.url();
});

test('its one opening alert names them too, and links to it', async () => {
  await everyDetector((path) =>
    until(async () => (await driftwood.api('GET', `${path}/alerts`)).waiting === 0),
  );
  expect(openings()).toEqual([
    expect.stringMatching(/Where: (?=.*availability_zone eu-west-1b)(?=.*version 2\.4\.1)/),
  ]);
  expect(openings()[0]).toContain(`<${incidentUrl}|`);
});

test('its page has charts, the cause against its usual share, symptoms apart, and its members', async () => {
  const cause = region(page, 'Where').getByRole('listitem');
  expect(await cause.allInnerTexts()).toEqual([expect.stringMatching(ZONE_AND_VERSION)]);
  const [during, usually] = /During\s+([\d.]+)%\s+Usually\s+([\d.]+)%/
    .exec(await cause.innerText())!
    .slice(1)
    .map(Number);
  const [long, short] = await cause
    .locator('.dwMeter > span')
    .evaluateAll((bars) => bars.map((bar) => bar.clientWidth));
  expect(during).toBeGreaterThan(3 * usually);
  expect(short / long).toBeCloseTo(usually / during, 1);
  await rows(region(page, 'Symptoms')).getByText('503', { exact: true }).waitFor();
  await expectCount(region(page, 'What happened').getByRole('application'), 3);
  const members = await region(page, 'Anomalies').innerText();
  for (const service of ['auth', 'catalog', 'checkout', 'search'])
    expect(members).toContain(`${service}-1b-1`);
  expect(members).toMatch(/latency was [\d.]+ ms, usually [\d.]+ ms/);
  expect(members).toMatch(/New message: “upstream connect error from <\*>”, \d+ times/);
  await page.getByText('Nothing says whether it has ended').waitFor();
  await expectAccessible(page);
});

test('its documents are paged, take other columns, and open in Discover', async () => {
  await saveInHost(page, { patterns: [{ id: 'web', title: index, timeFieldName: '@timestamp' }] });
  const section = region(page, 'Documents');
  await press(section, 'Columns');
  await pick(section, 'Columns', 'http.response.body.bytes');
  await page.reload();
  await documents()
    .first()
    .getByText(/^[\d.]+ (Ki)?B$/)
    .waitFor();
  const first = await documents().allInnerTexts();
  await section.getByRole('button', { name: 'Next page' }).click();
  await eventually(async () => expect(await documents().first().innerText()).not.toBe(first[0]));
  for (const row of [...first, ...(await documents().allInnerTexts())])
    expect(row).toMatch(/^(?=.*eu-west-1b)(?=.*2\.4\.1)/s);
  const total = async () => Number(/11–20 of (\d+)/.exec(await section.innerText())![1]);
  const count = await total();
  expect(count).toBeGreaterThan(20);

  const href = await section.getByRole('link', { name: /^Open in Discover/ }).getAttribute('href');
  await page.goto(new URL(href!, driftwood.url).href);
  await expectCount(rows(page), count);
});

test('it is acknowledged, noted, and marked as expected with rules that are taken back', async () => {
  await page.goto(incidentUrl);
  await press(page, 'Acknowledge');
  await page.getByText(/Acknowledged just now/).waitFor();
  for (const note of ['<b>Rolled back</b>', 'A slip']) {
    await page.getByLabel('New note').fill(note);
    await press(page, 'Add note');
    await region(page, 'Notes').getByRole('listitem').getByText(note).waitFor();
  }
  await page.getByRole('button', { name: 'Delete note' }).last().click();
  await press(page, 'Delete');
  await expectCount(region(page, 'Notes').getByRole('listitem'), 1);

  await press(page, 'Mark as expected');
  const dialog = page.getByRole('dialog', { name: 'Mark as expected' });
  await dialog.getByText(/host\.name is one of auth-1b-1, .* is at most [\d.]+ m?s\./).waitFor();
  await dialog.getByText(/the kind of message is .*“upstream connect error from <\*>”/).waitFor();
  await expectAccessible(page);
  await press(dialog, /^Mark and add \d rules$/);
  // The mark is written before the rules, so a poll can show it while the request is under way.
  await dialog.waitFor({ state: 'hidden' });
  await page.getByText('Marked as expected just now').waitFor();
  expect(await ruleCount()).toBe(4);

  await page.getByRole('link', { name: 'Incidents' }).last().click();
  await theIncident().getByText('1 note').waitFor();
  expect(await theIncident().innerText()).toMatch(/Acknowledged\s+Expected/);
  await page.getByLabel('Marks').selectOption('Not yet marked');
  await expectCount(theIncident(), 0);
  await page.goto(incidentUrl);
  await press(page, 'Undo, and remove the rules');
  await page.getByRole('button', { name: 'Mark as expected' }).waitFor();
  expect(await ruleCount()).toBe(0);
});

test("a detector's page begins with it, and each of its anomalies says where", async () => {
  await visit(`driftwood/detectors/${ids.hosts}`);
  await theIncident().waitFor();
  expect((await region(page, 'Incidents').boundingBox())!.y).toBeLessThan(350);

  // A row has the template, and no line of some other time.
  await visit(`driftwood/detectors/${ids.logs}`);
  expect(await rows(page).filter({ hasText: 'upstream' }).innerText()).not.toMatch(/10\.0\./);

  // Influencers are of one interval, and blame whichever service was slowest in it.
  await visit(`driftwood/detectors/${ids.latency}`);
  const row = rows(page).filter({ hasText: 'Ongoing' });
  expect(await row.innerText()).not.toContain('service.');
  expect(await region(page, 'Anomalies').innerText()).not.toMatch(/Grade|Confidence/);
  await row.click();
  const flyout = page.getByRole('dialog', { name: 'Anomaly' });
  await flyout.getByText('So far', { exact: true }).waitFor();
  expect(await region(page, 'Where').innerText()).toMatch(ZONE_AND_VERSION);
  expect(await region(page, 'Details').innerText()).toMatch(/Grade[^]*Confidence/);
  await expectCount(documents().filter({ hasText: 'eu-west-1b' }), 5);
  await flyout.getByRole('link', { name: 'Open its incident' }).click();
  await page.waitForURL(incidentUrl);
});

test('Live and a panel list it once, and the panel says what was not scored', async () => {
  await visit('driftwood/live');
  await expectCount(theIncident(), 1);
  await eventually(async () =>
    expect(await region(page, 'Summary').innerText()).toMatch(/Ongoing incidents\s+[1-9]/),
  );

  await visit('board');
  await page.getByRole('button', { name: 'Add panel' }).first().click();
  await press(page, 'Incident list');
  await press(page, 'Add');
  await theIncident().waitFor();
  await page.getByPlaceholder(/^Search/).fill('host.name:nowhere AND NOT service.name:auth');
  await page.keyboard.press('Enter');
  await page.getByText('No incidents match the filters').waitFor();
  await page.getByText('Not applied: service.name.').waitFor();
  await page
    .getByText(/Scored .* of the intervals/)
    .first()
    .waitFor();
});

test('a time range that was not scored gets no all-clear, and a lost incident says so', async () => {
  await visit('driftwood/?from=now-3d&to=now-2d');
  await page.getByText('Not scored').waitFor();
  await theIncident().waitFor();
  await visit('driftwood/incidents/nothing');
  await page.getByText('There is no such incident').waitFor();
  tab.errors.splice(0, Infinity, ...tab.errors.filter((error) => !/404.*incidents\/nothing/.test(error)));
});
