/** Alerts and sharing, as an owner and a viewer of a secured cluster meet them. */
import type { Browser, Page } from 'playwright-core';
import { alertingPlugin } from '../support/alerting_plugin';
import { linkOf, savedLinks, saveInHost } from '../support/board';
import { launchBrowser, openTab, type Tab } from '../support/browser';
import { configOn } from '../support/jobs';
import { createIndex } from '../support/opensearch';
import { expectAccessible, expectCount, press, region } from '../support/pages';
import { startReceiver, type Receiver } from '../support/receiver';
import { JOB_USER, reading, Secured, withProxy, type User } from '../support/secured';

const secured = new Secured();
const monitors: any[] = [];
let ada: User, bob: User;
let browser: Browser;
let receiver: Receiver;
let tab: Tab;
let page: Page;
let id: string;

const open = (user: User, theme: 'light' | 'dark', path = `/app/driftwood/detectors/${id}`) =>
  openTab(browser, secured.driftwood.url + path, {
    theme,
    extraHTTPHeaders: { authorization: user.headers.authorization },
  });
const act = async (name: string) => {
  await press(page, 'Actions');
  await press(page.getByRole('dialog', { name: 'Actions' }), name);
};

beforeAll(async () => {
  receiver = await startReceiver();
  [browser] = await Promise.all([
    launchBrowser(),
    secured.start({ browser: true, settings: { webhook_hosts: [receiver.host] } }),
  ]);
  if (secured.proxy) secured.proxy.before = alertingPlugin(monitors);
  await createIndex(secured.data, { time: 'date', value: 'double' }, secured.url);
  [ada, bob] = await Promise.all(
    ['ada', 'bob'].map((name) =>
      secured.user(name, [reading(secured.data), reading(`${secured.prefix}-results`)]),
    ),
  );
  ({ id } = await ada.api(
    'POST',
    '/app/detectors',
    configOn(secured.data, { name: 'checkout', interval_ms: 600_000 }),
  ));
  tab = await open(ada, 'light');
  page = tab.page;
});
afterAll(() => Promise.all([browser?.close(), secured.cleanUp(), receiver?.close()]));
afterEach(() => expect(tab.errors.splice(0)).toEqual([]));

test('alerts are set up, tested and edited, and the secret does not come back', async () => {
  await act('Set up alerts');
  await expectAccessible(page);
  await press(region(page, 'Webhook'), 'Set up alerts');
  const dialog = page.getByRole('dialog', { name: /alerts/ });
  await press(dialog, 'Save alerts');
  await dialog.getByText('This must be an address that starts with').waitFor();
  await dialog.getByLabel('Webhook address').fill(`${receiver.url}/hush`);
  await press(dialog, 'Add header');
  await dialog.getByLabel('Header name').fill('Authorization');
  await dialog.getByLabel('Header value').fill('Bearer hush');
  await press(dialog, 'Send a test');
  await dialog.getByText('Delivered').waitFor();
  await expectAccessible(page);
  await press(dialog, 'Save alerts');
  await expectCount(dialog, 0);
  await page.getByText('Nothing sent yet').waitFor();

  await press(region(page, 'Webhook'), 'Edit');
  await dialog.getByLabel('Severity').selectOption('critical');
  expect(await page.content()).not.toContain('hush');
  await press(dialog, 'Save alerts');
  await expectCount(dialog, 0);
  await region(page, 'Webhook').getByText('Critical only').waitFor();
  receiver.respond = (response) => response.writeHead(404);
  await press(page, 'Send a test');
  await page.getByText('The webhook answered 404.').waitFor();
  await expectAccessible(page);
  expect(receiver.requests.map(({ path, headers }) => [path, headers.authorization])).toEqual(
    Array(2).fill(['/hush', 'Bearer hush']),
  );
});

test('PagerDuty takes an integration key in place of headers', async () => {
  await press(region(page, 'Webhook'), 'Edit');
  const dialog = page.getByRole('dialog', { name: /alerts/ });
  await dialog.getByLabel('Format').selectOption('pagerduty');
  expect(await dialog.getByLabel('Webhook address').inputValue()).toContain('events.pagerduty.com');
  await dialog.getByLabel('Webhook address').fill(`${receiver.url}/v2/enqueue`);
  await press(dialog, 'Save alerts');
  await dialog.getByText('This must be an integration key').waitFor();
  await dialog.getByLabel('Integration key').fill('hush'.repeat(8));
  await expectAccessible(page);
  await press(dialog, 'Save alerts');
  await expectCount(dialog, 0);
  await region(page, 'Webhook').getByText('PagerDuty').waitFor();
  expect(await page.content()).not.toContain('hush');
});

withProxy('a monitor is created, and named on stop and before a delete', async () => {
  await press(page, 'Create monitor');
  await region(page, 'Alerting monitors').getByText('Driftwood checkout').waitFor();
  const warning = 'The Alerting monitor "Driftwood checkout" depends on these results';
  await act('Delete');
  await page.locator('.dwConfirm').getByText(warning).waitFor();
  await expectAccessible(page);
  await press(page, 'Cancel');
  await press(page, 'Start');
  await press(page, 'Stop');
  await page.getByText(warning).waitFor();
});

test('a viewer without access gets a permissions error on a linked chart, and the link stays', async () => {
  const viewer = await open(bob, 'light', '/app/none');
  const chart = { index: secured.data, timeField: 'time', aggregation: 'count' };
  await saveInHost(viewer.page, { charts: { chart }, links: [linkOf('chart', id)] });
  await viewer.page.goto(`${secured.driftwood.url}/app/board`);
  await viewer.page.getByText(/^Some events are missing/).waitFor();
  await press(viewer.page, /^Panel options/);
  await press(viewer.page, 'View events');
  await viewer.page.getByText(/^PERMISSIONS_FAILURE: /).waitFor();
  expect(await savedLinks(viewer.page)).toHaveLength(1);
  expect(await viewer.page.content()).not.toContain('checkout');
  await viewer.close();
});

test('a detector is shared, and its viewer is offered no change', async () => {
  await page.reload();
  await page.getByText('Private').waitFor();
  await act('Share');
  await page.getByLabel('Name', { exact: true }).fill(bob.name);
  await expectAccessible(page);
  await press(page, 'Save sharing');
  await page.getByText('Shared', { exact: true }).waitFor();

  tab = await open(bob, 'dark');
  page = tab.page;
  await page.getByText(`Owned by ${ada.name}, view only`).waitFor();
  await page.getByRole('tab', { name: 'Alerts' }).click();
  await region(page, 'Webhook').getByText('Critical only').waitFor();
  await expectAccessible(page);
  await press(page, 'Actions');
  await page.getByText('Export JSON').waitFor();
  await expectCount(page.getByText(/^(Start|Edit|Delete|Share|Send a test)$/), 0);
  await page.keyboard.press('Escape');
  await page.getByRole('tab', { name: 'Historical' }).click();
  await page.getByText('No historical analysis yet').waitFor();
  await expectCount(page.getByRole('button', { name: 'Run analysis' }), 0);
  await page.goto(`${secured.driftwood.url}/app/driftwood/detectors`);
  expect(await page.getByRole('checkbox', { name: 'checkout is view only' }).isDisabled()).toBe(true);
  await page.goto(`${secured.driftwood.url}/app/driftwood/settings`);
  await page.getByText('No rules yet').waitFor();
  await expectCount(page.getByRole('button', { name: 'New rule' }), 0);
});

test("whoever may change another's detector is warned, and takes it over by changing what it reads", async () => {
  const shared_with = [{ kind: 'user', name: bob.name, right: 'change' }];
  await ada.api('PUT', `/app/detectors/${id}/sharing`, { shared_with });
  await page.goto(`${secured.driftwood.url}/app/driftwood/detectors/${id}/edit`);
  await page.getByText(`This detector belongs to ${ada.name}`).waitFor();
  const steps = page.getByRole('navigation', { name: 'Steps' });
  await press(steps, 'Detection');
  await page.getByLabel('Interval', { exact: true }).fill('20');
  await press(steps, 'Review');
  await press(page, 'Save changes');
  await page.getByText('Private').waitFor();
  expect((await bob.api('GET', `/app/detectors/${id}`)).detector.owner.name).toBe(bob.name);
  // Bob may read his index, but not list all of them.
  await page.goto(`${secured.driftwood.url}/app/driftwood/create`);
  await page.getByText(/The indices cannot be listed: .*resolve/).waitFor();
  tab.errors.splice(0, Infinity, ...tab.errors.filter((error) => !/403.*wizard\/indices/.test(error)));
});

withProxy('a wrong job password is named in a panel, and does not reload the dashboard', async () => {
  await secured.put(`internalusers/${JOB_USER}`, { password: 'Pw1-rotated-meanwhile' });
  const reloaded = new Promise((resolve) => {
    let loads = 0;
    page.on('load', () => ++loads > 1 && resolve('The page reloaded'));
  });
  await page.goto(`${secured.driftwood.url}/embed/driftwood_table`);
  const shown = page.getByRole('alert').innerText();
  expect(await Promise.race([reloaded, shown])).toContain('driftwood.job_user');
  await tab.close();
  tab.errors.splice(0, Infinity, ...tab.errors.filter((error) => !/status of 503/.test(error)));
});
