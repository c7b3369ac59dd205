/** Makes the guide's pictures from a real node and a real browser: `npm run screenshots [-- NAME...]`. */
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import type { DetectorStatus } from '../common/app/detectors';
import { launchBrowser, openTab } from '../test/support/browser';
import { startDriftwood, type Driftwood } from '../test/support/driftwood';
import { createIndex, deleteIndices, indexDocuments, provideOpenSearch } from '../test/support/opensearch';
import { until } from '../test/support/until';
import { DEMOS, documentsOf } from './screenshots/demo';
import { SHOTS } from './screenshots/shots';

const FOLDER = join(__dirname, '..', 'docs', 'images');
const WIDTH = 1280;

/** Resolves to the detectors' ids by name, once all have caught up. Adds each index that it makes to `made`. */
async function runDemos(driftwood: Driftwood, made: string[]): Promise<Map<string, string>> {
  const now = Date.now();
  const ids = new Map<string, string>();
  for (const [index, demo] of Object.entries(DEMOS)) {
    await createIndex(index, { timestamp: 'date', ...demo.properties });
    made.push(index);
    await indexDocuments(index, documentsOf(demo, now));
    const source = { indices: [index], time_field: 'timestamp' };
    const { id, name } = await driftwood.api('POST', '/app/detectors', { ...demo.detector, source });
    await driftwood.api('POST', `/app/detectors/${id}/start`);
    ids.set(name, id);
  }
  for (const id of ids.values()) {
    const caughtUp = async (): Promise<boolean> => {
      const { profile } = await driftwood.api<DetectorStatus>('GET', `/app/detectors/${id}`);
      return profile.state === 'RUNNING' && !profile.run?.backlog;
    };
    await until(caughtUp, { timeoutMs: 300_000, everyMs: 500 });
  }
  return ids;
}

async function settle(page: Page): Promise<void> {
  // One reply often leads to the next request.
  for (let pass = 0; pass < 3; pass++) {
    await page.waitForTimeout(600);
    await until(async () => (await page.locator('[aria-label=Loading], [aria-busy=true]').count()) === 0);
  }
}

async function take(browser: Browser, url: string, name: string): Promise<void> {
  const { theme, height, prepare } = SHOTS[name];
  const { page, errors, close } = await openTab(browser, url, { theme, viewport: { width: WIDTH, height } });
  await settle(page);
  await prepare?.(page);
  await page.mouse.move(0, 0);
  await page.evaluate('document.activeElement.blur()');
  await settle(page);
  if (errors.length > 0) throw new Error(`The page for ${name} reported: ${errors.join('\n')}`);
  await page.screenshot({ path: join(FOLDER, `${name}.png`) });
  await close();
  console.log(`docs/images/${name}.png`);
}

async function main(names: string[]): Promise<void> {
  const unknown = names.find((name) => !Object.hasOwn(SHOTS, name));
  if (unknown) throw new Error(`There is no picture "${unknown}". Use ${Object.keys(SHOTS).join(', ')}.`);
  const stopNode = await provideOpenSearch();
  const [driftwood, browser] = await Promise.all([startDriftwood({ browser: true }), launchBrowser()]);
  const made: string[] = [];
  try {
    const ids = await runDemos(driftwood, made);
    for (const name of names)
      await take(
        browser,
        `${driftwood.url}/app/${SHOTS[name].path((detector) => ids.get(detector) ?? '')}`,
        name,
      );
  } finally {
    await browser.close();
    await driftwood.cleanUp();
    for (const index of made) await deleteIndices(index);
    await stopNode();
  }
}

void main(process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SHOTS));
