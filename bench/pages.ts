/** How long the detector page takes to draw long ranges and many entities, in a real browser. */
import { cpus, loadavg } from 'node:os';
import { median } from 'd3-array';
import type { Page } from 'playwright-core';
import type { Detector } from '../common/detector';
import { DAY, intervalStart, MINUTE } from '../common/duration';
import { Random } from '../server/engine/random';
import { launchBrowser, openTab } from '../test/support/browser';
import { startDriftwood, type Driftwood } from '../test/support/driftwood';
import { opensearch, provideOpenSearch } from '../test/support/opensearch';
import {
  EXPECTED,
  plantDetector,
  plantResults,
  runBriefly,
  type Planted,
} from '../test/support/planted_results';

const WARM_UPS = 3;
const ROUNDS = 7;
const ENTITY_INTERVALS = 30;
const END = intervalStart(Date.now(), DAY);
const random = new Random(1);

/** One result in `rarity` is anomalous. */
function* results(minutes: number, rarity: number, hosts?: number): Generator<Planted> {
  for (let time = END - minutes * MINUTE; time < END; time += MINUTE) {
    for (let host = 0; host < (hosts ?? 1); host++) {
      const odd = hosts ? (host + time / MINUTE) % rarity === 0 : random.below(rarity) === 0;
      const value = (odd ? 4 : 1) * (EXPECTED + random.normal());
      yield {
        time,
        value,
        host: hosts ? `host-${host}` : undefined,
        score: odd ? 100 * random.next() : undefined,
      };
    }
  }
}

/** Runs in the page: opens an address of the app, and waits for the frame in which all of it is drawn. */
async function draw(url: string): Promise<number> {
  const frame = (): Promise<number> => new Promise(requestAnimationFrame);
  const start = performance.now();
  history.pushState(null, '', url);
  dispatchEvent(new PopStateEvent('popstate', { state: null }));
  const drawn = (): boolean =>
    document.querySelector('.dwChart__band') !== null &&
    !document.querySelector('[aria-label=Loading], [aria-busy=true]');
  while (!drawn()) await frame();
  await frame();
  return performance.now() - start;
}

/** Each round starts with an empty cache in the browser, and no request cache in OpenSearch. */
async function measure(driftwood: Driftwood, page: Page, { id }: Detector, minutes: number): Promise<number> {
  const [from, to] = [END - minutes * MINUTE, END].map((time) => new Date(time).toISOString());
  const times: number[] = [];
  for (let round = 0; round < WARM_UPS + ROUNDS; round++) {
    await page.goto(`${driftwood.url}/app/driftwood/nowhere`);
    await page.getByRole('heading', { name: 'Page not found' }).waitFor();
    await opensearch('POST', `/${driftwood.prefix}-results/_cache/clear?request=true`);
    times.push(await page.evaluate(draw, `/app/driftwood/detectors/${id}?from=${from}&to=${to}`));
  }
  return median(times.slice(WARM_UPS)) ?? NaN;
}

async function planted(
  driftwood: Driftwood,
  name: string,
  all: Iterable<Planted>,
  perHost: boolean,
): Promise<Detector> {
  const detector = await plantDetector(driftwood, name, MINUTE, perHost);
  await runBriefly(driftwood, detector);
  await plantResults(driftwood, detector, all);
  return detector;
}

async function main(): Promise<void> {
  const stopNode = await provideOpenSearch();
  const driftwood = await startDriftwood({ browser: true, settings: { result_retention: '400d' } });
  const browser = await launchBrowser();
  try {
    const year = (365 * DAY) / MINUTE;
    const long = await planted(driftwood, 'long', results(year, 2000), false);
    const few = await planted(driftwood, 'few', results(ENTITY_INTERVALS, ENTITY_INTERVALS, 10), true);
    const many = await planted(driftwood, 'many', results(ENTITY_INTERVALS, ENTITY_INTERVALS, 10_000), true);
    const { page } = await openTab(browser, driftwood.url, { viewport: { width: 1440, height: 900 } });
    const cases: Array<[string, Detector, number]> = [
      ['a day at 1 min', long, DAY / MINUTE],
      ['a year at 1 min', long, year],
      ['10 entities', few, ENTITY_INTERVALS],
      ['10,000 entities', many, ENTITY_INTERVALS],
    ];
    let small = NaN;
    for (const [i, [name, detector, minutes]] of cases.entries()) {
      const ms = await measure(driftwood, page, detector, minutes);
      if (i % 2 === 0) small = ms;
      console.log(
        `${name.padEnd(16)} ${ms.toFixed(0).padStart(5)} ms${i % 2 ? `  ${(ms / small).toFixed(1)} times the above` : ''}`,
      );
    }
    console.log(`Medians of ${ROUNDS}, on ${cpus().length} cores with a load of ${loadavg()[0].toFixed(1)}.`);
  } finally {
    await browser.close();
    await driftwood.cleanUp();
    await stopNode();
  }
}

void main();
