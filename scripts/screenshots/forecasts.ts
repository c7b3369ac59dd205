import type { Shot } from './shots';

export const FORECAST_SHOTS: Record<string, Shot> = {
  forecast: {
    path: () => 'driftwood/forecasts',
    height: 720,
    async prepare(page) {
      await page.getByRole('button', { name: 'Add sample' }).click();
      await page.getByRole('link', { name: 'disk on web-2' }).waitFor({ timeout: 120_000 });
      await page.locator('figcaption', { hasText: 'db-3' }).waitFor();
      await page.evaluate('scrollTo(0, 130)');
    },
  },
};
