import { formatMeasure } from './wording';

const shown = (name: string, seconds: number) =>
  formatMeasure({ feature: { function: name } } as any, [seconds]);

test('a time of the week is shown on the day of its event', () => {
  const sundayNight = Date.UTC(2026, 2, 8, 3, 15) / 1000;
  expect(shown('time_of_week', sundayNight % (7 * 86_400))).toBe('Sun 03:15');
  expect(shown('time_of_week', 0)).toBe('Thu 00:00');
  expect(shown('time_of_day', sundayNight % 86_400)).toBe('03:15');
});
