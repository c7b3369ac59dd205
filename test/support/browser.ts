import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import {
  type Browser,
  type BrowserContext,
  type BrowserContextOptions,
  chromium,
  type Page,
  type Request,
} from 'playwright-core';
import { unpackChromium } from './packaged_chromium';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];
const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';
const ACTION_TIMEOUT_MS = 30_000;
const READ_UNDER_WAY_MS = 5000;

/** DRIFTWOOD_TEST_BROWSER, else an installed Chrome or Chromium, else on Linux the one from npm. */
function findBrowser(): string {
  const { DRIFTWOOD_TEST_BROWSER, PATH = '' } = process.env;
  const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  const found = DRIFTWOOD_TEST_BROWSER ?? [...onPath, MAC_CHROME].find((file) => existsSync(file));
  if (found) return found;
  if (process.platform === 'linux') return unpackChromium();
  throw new Error('The browser tests need Chrome or Chromium: install one, or set DRIFTWOOD_TEST_BROWSER.');
}

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: findBrowser(), args: ['--disable-gpu'] });
}

export interface TabOptions extends BrowserContextOptions {
  theme?: 'light' | 'dark';
  /** The host's `dateFormat:tz` setting. The browser's own zone is `timezoneId`, UTC by default. */
  timeZone?: string;
}

export interface Tab {
  page: Page;
  /** Console errors (failed requests and policy violations among them) and uncaught exceptions so far. */
  errors: string[];
  close(): Promise<void>;
}

/** Gives a check for the 404 of a read that was under way when the page deleted its detector. */
function watchDeletes(context: BrowserContext): (error: string) => boolean {
  let until = 0;
  const note = (request: Request): void => {
    if (request.method() === 'DELETE' && /\/app\/(detectors|samples)\/[^/]+$/.test(request.url()))
      until = Date.now() + READ_UNDER_WAY_MS;
  };
  context.on('request', note).on('requestfinished', note);
  return (error) => Date.now() < until && /status of 404.*\/app\/(views|detectors)\//.test(error);
}

/** Opens `url` with empty storage and cache. */
export async function openTab(browser: Browser, url: string, options: TabOptions = {}): Promise<Tab> {
  const { theme = 'light', timeZone, ...contextOptions } = options;
  const localStorage = timeZone ? [{ name: 'driftwood.tz', value: timeZone }] : [];
  const context = await browser.newContext({
    viewport: { width: 1366, height: 900 },
    locale: 'en-US',
    timezoneId: 'UTC',
    colorScheme: theme,
    reducedMotion: 'reduce',
    ...(timeZone && {
      storageState: { cookies: [], origins: [{ origin: new URL(url).origin, localStorage }] },
    }),
    ...contextOptions,
  });
  context.setDefaultTimeout(ACTION_TIMEOUT_MS);
  const errors: string[] = [];
  context.on('weberror', (failure) => errors.push(failure.error().stack ?? failure.error().message));
  const overtaken = watchDeletes(context);
  context.on('console', (message) => {
    const error = `${message.text()} (${message.location().url})`;
    if (message.type() === 'error' && !overtaken(error)) errors.push(error);
  });
  const page = await context.newPage();
  await page.goto(url);
  return { page, errors, close: () => context.close() };
}

/** Axe's serious and critical findings on the page as it is, one line an element. */
export async function accessibilityProblems(page: Page): Promise<string[]> {
  // A fade can begin while Axe looks, as a toast's does, so a finding has to outlast a second look.
  const first = await lookOnce(page);
  return first.length > 0 ? lookOnce(page) : first;
}

async function lookOnce(page: Page): Promise<string[]> {
  // A half-faded element would be measured with the wrong contrast.
  await page.evaluate(
    `Promise.allSettled(document.getAnimations()
      .filter((animation) => animation.effect.getComputedTiming().endTime < 2000)
      .map((animation) => animation.finished)).then(() => {})`,
  );
  // Loading Axe again would take longer than its look does.
  const isLoaded = page.frames().length === 1 && (await page.evaluate('"axe" in window'));
  const { violations } = await new AxeBuilder({ page, axeSource: isLoaded ? 'undefined' : undefined })
    .setLegacyMode()
    .options({ resultTypes: ['violations'] })
    .analyze();
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`),
    );
}
