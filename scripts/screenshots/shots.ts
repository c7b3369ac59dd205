import type { Page } from 'playwright-core';
import { CREATING_SHOTS } from './creating';
import { FORECAST_SHOTS } from './forecasts';

export interface Shot {
  /** Below `/app/`. `id` gives a demo detector's id by its name. */
  path(id: (name: string) => string): string;
  theme?: 'light' | 'dark';
  height: number;
  /** Shows Driftwood as a new user finds it. */
  beforeDetectors?: boolean;
  prepare?(page: Page): Promise<unknown>;
}

async function addPanel(page: Page, kind: string, detector: string): Promise<void> {
  await page.getByRole('button', { name: 'Add panel' }).first().click();
  await page.getByRole('button', { name: kind, exact: true }).click();
  await page.getByRole('textbox', { name: /^Detectors?$/ }).fill(detector);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: kind, exact: true }).click();
  await page.getByRole('button', { name: 'Add', exact: true }).click();
}

/** By file name. */
export const SHOTS: Record<string, Shot> = {
  ...CREATING_SHOTS,
  incidents: { path: () => 'driftwood/', height: 860 },
  incident: {
    path: () => 'driftwood/?index=shop-web',
    height: 1120,
    prepare: (page) => page.locator('.dwIncident', { hasText: 'eu-west-1b' }).first().click(),
  },
  list: { path: () => 'driftwood/detectors', height: 760 },
  detector: { path: (id) => `driftwood/detectors/${id('checkout-health')}`, height: 1280 },
  anomaly: {
    path: (id) => `driftwood/detectors/${id('web-errors')}`,
    height: 1060,
    async prepare(page) {
      await page
        .locator('tbody tr', { hasText: /Critical|Major/ })
        .last()
        .click();
      await page.evaluate('scrollTo(0, 0)');
    },
  },
  heat_map: {
    path: (id) => `driftwood/detectors/${id('host-cpu')}?from=now-7d&to=now`,
    theme: 'dark',
    height: 910,
    async prepare(page) {
      await page
        .getByRole('button', { name: /^db-02, / })
        .last()
        .click();
      await page
        .getByRole('region', { name: 'Heat map' })
        .evaluate((map) => scrollBy(0, map.getBoundingClientRect().top - 64));
    },
  },
  explorer: { path: () => 'driftwood/explorer?by=field:host', height: 960 },
  board: {
    path: () => 'board?from=now-3d&to=now',
    height: 540,
    async prepare(page) {
      await addPanel(page, 'Incident list', 'host-cpu');
      await addPanel(page, 'Anomaly chart', 'host-cpu');
    },
  },
  ...FORECAST_SHOTS,
};
