/** Makes the guide's pictures from a real node and a real browser: `npm run screenshots [-- NAME...]`. */
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import type { DetectorStatus } from '../common/app/detectors';
import type { IncidentList } from '../common/incident';
import { launchBrowser, openTab } from '../test/support/browser';
import { startDriftwood, type Driftwood } from '../test/support/driftwood';
import { createIndex, deleteIndices, indexDocuments, provideOpenSearch } from '../test/support/opensearch';
import { until } from '../test/support/until';
import { SOURCES } from './screenshots/demo';
import { SHOTS } from './screenshots/shots';
import { WEB } from './screenshots/web';

const FOLDER = join(__dirname, '..', 'docs', 'images');
const WIDTH = 1280;

const ALL = [...SOURCES, WEB];

/** Adds each index that it makes to `made`. */
async function writeDemos(made: string[]): Promise<void> {
  const now = Date.now();
  for (const { index, properties, documents } of ALL) {
    await createIndex(index, properties);
    made.push(index);
    await indexDocuments(index, documents(now));
  }
}

/** Resolves to the detectors' ids by name, once all have caught up and their incidents have causes. */
async function runDemos(driftwood: Driftwood): Promise<Map<string, string>> {
  const ids = new Map<string, string>();
  for (const { index, time_field, detectors } of ALL) {
    for (const detector of detectors) {
      const source = { indices: [index], time_field };
      const { id, name } = await driftwood.api('POST', '/app/detectors', { ...detector, source });
      await driftwood.api('POST', `/app/detectors/${id}/start`);
      ids.set(name, id);
    }
  }
  for (const id of ids.values()) {
    const caughtUp = async (): Promise<boolean> => {
      const { profile } = await driftwood.api<DetectorStatus>('GET', `/app/detectors/${id}`);
      return profile.state === 'RUNNING' && !profile.run?.backlog;
    };
    await until(caughtUp, { timeoutMs: 300_000, everyMs: 500 });
  }
  let before = '';
  const settled = async (): Promise<boolean> => {
    const { incidents } = await driftwood.api<IncidentList>('GET', '/incidents?size=1000');
    const unchanged = before === (before = JSON.stringify(incidents));
    return unchanged && incidents.every(({ verdict }) => verdict !== 'searching');
  };
  await until(settled, { timeoutMs: 300_000, everyMs: 12_000 });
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
    const takeAll = async (some: string[], ids?: Map<string, string>): Promise<void> => {
      for (const name of some) {
        const path = SHOTS[name].path((detector) => ids?.get(detector) ?? '');
        await take(browser, `${driftwood.url}/app/${path}`, name);
      }
    };
    await writeDemos(made);
    await takeAll(names.filter((name) => SHOTS[name].beforeDetectors));
    const rest = names.filter((name) => !SHOTS[name].beforeDetectors);
    if (rest.length > 0) await takeAll(rest, await runDemos(driftwood));
  } finally {
    await browser.close();
    await driftwood.cleanUp();
    for (const index of made) await deleteIndices(index);
    await stopNode();
  }
}

void main(process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SHOTS));
