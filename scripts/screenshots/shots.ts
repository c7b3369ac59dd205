import type { Page } from 'playwright-core';
import { CREATING_SHOTS } from './creating';

export interface Shot {
  /** Below `/app/`. `id` gives a demo detector's id by its name. */
  path(id: (name: string) => string): string;
  theme?: 'light' | 'dark';
  height: number;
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
  list: { path: () => 'driftwood/detectors', height: 540 },
  detector: { path: (id) => `driftwood/detectors/${id('checkout-health')}`, height: 1400 },
  anomaly: {
    path: (id) => `driftwood/detectors/${id('checkout-health')}`,
    height: 800,
    async prepare(page) {
      await page.locator('tbody tr', { hasText: 'Critical' }).first().click();
      await page.evaluate('scrollTo(0, 0)');
    },
  },
  heat_map: {
    path: (id) => `driftwood/detectors/${id('host-cpu')}?from=now-7d&to=now`,
    theme: 'dark',
    height: 940,
    async prepare(page) {
      await page
        .getByRole('button', { name: /^db-02, / })
        .last()
        .click();
      await page.evaluate('scrollTo(0, 345)');
    },
  },
  explorer: { path: () => 'driftwood/explorer?by=field:host', height: 960 },
  board: {
    path: () => 'board?from=now-3d&to=now',
    height: 540,
    async prepare(page) {
      await addPanel(page, 'Anomaly chart', 'host-cpu');
      await addPanel(page, 'Anomaly heat map', 'host-cpu');
    },
  },
};
