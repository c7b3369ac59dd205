/** What the standalone host keeps in the browser, where Dashboards has saved objects and settings. */
import type { Page } from 'playwright-core';

export interface Saved {
  /** Metric charts by id. */
  charts?: Record<string, object>;
  filters?: object[];
  patterns?: object[];
  links?: object[];
  settings?: Record<string, unknown>;
  withoutLayers?: boolean;
}

/** Replaces all of it. The page must be one of the host's, and reads it at its next load. */
export async function saveInHost(page: Page, saved: Saved): Promise<void> {
  const { charts = {}, filters = [], patterns = [], links = [], settings = {}, withoutLayers } = saved;
  const panels = Object.entries(charts).map(([id, explicitInput]) => ({
    id,
    type: 'visualization',
    explicitInput,
  }));
  const values = {
    'board.v1': { panels, filters },
    'index-pattern.v1': patterns,
    'augment-vis.v1': links,
    settings,
  };
  const entries = Object.entries(values).map(([key, value]) => [key, JSON.stringify(value)]);
  await page.evaluate(
    (all) => all.forEach(([key, text]) => localStorage.setItem(`driftwood.${key}`, text)),
    [...entries, ['vis_augmenter', withoutLayers ? 'off' : 'on']],
  );
}

export const savedLinks = (page: Page): Promise<any[]> =>
  page.evaluate(() => JSON.parse(localStorage.getItem('driftwood.augment-vis.v1') ?? '[]'));

/** Spelt out, since links that users have saved must keep working. */
export const linkOf = (visId: string, detector: string): object => ({
  id: `${visId}-${detector}`,
  visId,
  originPlugin: 'driftwood',
  pluginResource: { type: 'Driftwood detectors', id: detector },
  visLayerExpressionFn: {
    type: 'PointInTimeEvents',
    name: 'driftwood_anomalies',
    args: { detectorId: detector },
  },
});

export const phrase = (key: string, query: string): object => ({
  meta: { type: 'phrase', key, params: { query }, negate: false, disabled: false },
  query: { match_phrase: { [key]: query } },
});
