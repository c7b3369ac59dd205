import { HOUR, MINUTE } from '../../common/duration';
import { csvOf, START } from '../../test/support/files';
import { forecastFile } from './forecast_file';
import { forecastTable, stepLines } from './output';

const fileOf = (rows: object[]) => Buffer.from(csvOf(rows));
const at = (time: number) => new Date(time).toISOString();

const DISKS = fileOf(
  Array.from({ length: 240 }, (_, i) =>
    Object.entries({
      nightly: 60 + (i % 24),
      slow: 60 + i / 10,
      fast: 30 + i / 4.1,
      ...(i > 230 && { fresh: 5 + i / 9 }),
    }).map(([host, used]) => ({ timestamp: at(START + i * HOUR), host, used_percent: used.toFixed(2) })),
  ).flat(),
);
const BY_HOST = { feature: ['avg:used_percent'], category_field: ['host'], interval: '1h' };

test('gives a line for each series and step, and names the series that it refuses', async () => {
  const forecasting = await forecastFile(DISKS, { ...BY_HOST, horizon: '2d' });
  const lines = [...stepLines(forecasting)].map((line) => JSON.parse(line));
  expect(lines).toHaveLength(3 * 48);
  expect(lines.findLast(({ entity }) => entity[0].value === 'slow')).toEqual({
    entity: [{ name: 'host', value: 'slow' }],
    feature_id: 'avg:used_percent',
    horizon_index: 48,
    forecast_data_start_time: START + 287 * HOUR,
    forecast_data_end_time: START + 288 * HOUR,
    forecast_value: expect.closeTo(88.7, 1),
    forecast_lower_bound: expect.closeTo(88.7, 0),
    forecast_upper_bound: expect.closeTo(88.7, 0),
  });
  expect(forecasting.summary[1]).toMatch(/^Not forecast: .* on fresh\. There are too few values/);
});

test('plans by itself, and ranks entities by the time to a limit', async () => {
  const [header, ...rows] = forecastTable(await forecastFile(DISKS, { limit: '90%' }));
  expect(header).toMatch(/^reached \(UTC\) +host +latest +outlook$/);
  expect(rows).toEqual([
    expect.stringMatching(
      /^2026-03-12 0[67]:00 +fast +88.29% .* on fast reaches 90% on Thursday at 0[67]:00/,
    ),
    expect.stringMatching(/^2026-03-14 1[23]:00 +slow +83.9% .* reaches 90% on Saturday afternoon/),
    expect.stringMatching(/^ +nightly +83% .* does not reach 90% within 3 days$/),
  ]);
});

test('a last interval that the file cuts short does not pull a count down', async () => {
  const events = fileOf(
    Array.from({ length: 12 * 60 + 2 }, (_, i) => ({ timestamp: at(START + 5 * i * MINUTE) })),
  );
  const { forecasts } = await forecastFile(events, { feature: ['count'], interval: '1h', horizon: '3' });
  expect(forecasts[0].steps.map(({ value }) => value)).toEqual([12, 12, 12]);
});

test('months follow the calendar', async () => {
  const months = fileOf(
    Array.from({ length: 48 }, (_, i) => ({
      timestamp: at(Date.UTC(2020, i)),
      sales: i % 12 === 1 ? 500 : 100 + (i % 3),
    })),
  );
  const { steps } = (await forecastFile(months, { horizon: '3' })).forecasts[0];
  expect(steps.map(({ time }) => time)).toEqual([0, 1, 2].map((month) => Date.UTC(2024, month)));
  expect(steps[1].value).toBeGreaterThan(3 * steps[2].value - 50);
});

test.each([
  [{ horizon: '0' }, /^horizon: must be a number of intervals/],
  [{ horizon: '1.5' }, /^horizon: must be a number of intervals/],
  [{ horizon: '2y' }, /^horizon: is 17,520 intervals/],
  [{ horizon: '500' }, /10 days of data say too little/],
  [{ limit: 'full' }, /^limit: must be a number/],
  [{ below: true }, /^below: needs a `limit`/],
  [{ limit: '9', feature: ['count', 'max:used_percent'] }, /^limit: is for one feature/],
])('refuses %j', async (options, message) => {
  await expect(forecastFile(DISKS, { ...BY_HOST, ...options })).rejects.toThrow(message);
});
