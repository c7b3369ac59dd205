import type { Shot } from './shots';

const wizard = (index: string, step: string) => (): string =>
  `driftwood/create?${new URLSearchParams({ seed: JSON.stringify({ indices: [index] }), step })}`;

const READINGS = [
  'Time;Room;Temperature;Humidity',
  ...Array.from({ length: 600 }, (_, row) => {
    const time = new Date(Date.UTC(2025, 2, 14, 8, 5 * (row >> 1))).toISOString();
    const local = `${time.slice(8, 10)}.03.2025 ${time.slice(11, 16)}`;
    return `${local};${row % 2 ? 'Cellar' : 'Server room'};${row % 2 ? 12 : 21},${(row * 7) % 10};${40 + (row % 9)}`;
  }),
].join('\n');

/** The pictures of docs/creating.md. */
export const CREATING_SHOTS: Record<string, Shot> = {
  overview: { path: () => 'driftwood/', height: 1000, beforeDetectors: true },
  wizard: { path: wizard('shop-checkout', 'data'), height: 930 },
  wizard_logs: { path: wizard('shop-logs', 'model'), theme: 'dark', height: 885 },
  import: {
    path: () => 'driftwood/import',
    height: 800,
    prepare: (page) =>
      page
        .getByLabel('File', { exact: true })
        .setInputFiles({ name: 'readings.csv', mimeType: 'text/csv', buffer: Buffer.from(READINGS) }),
  },
  rule: {
    path: (id) => `driftwood/detectors/${id('host-cpu')}`,
    height: 680,
    async prepare(page) {
      await page.locator('tbody tr', { hasText: 'db-02' }).first().click();
      await page.getByRole('link', { name: 'Ignore ones like this' }).click();
      await page.getByRole('button', { name: 'Save rule' }).waitFor();
    },
  },
};
