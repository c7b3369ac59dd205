import { countsOf, f1Of, spansOf } from './incident_f1';
import { plainAlarms } from './plain_rule';

const labels = (...rows: number[]) => Array.from({ length: 400 }, (_, row) => rows.includes(row));

test('labelled rows at most 24 apart are one incident, from 2 rows before to 5 after', () => {
  expect(spansOf(labels(100, 124, 149))).toEqual([
    [98, 129],
    [147, 154],
  ]);
});

test('an incident is found once, and false alarms within 24 rows of a counted one are not counted', () => {
  const counts = countsOf(spansOf(labels(30, 100, 200)), [10, 31, 98, 105, 106, 130, 131, 206], 60);
  expect(counts).toEqual({ found: 1, missed: 1, falseAlarms: 3 });
  expect(f1Of(counts)).toBeCloseTo(1 / 3);
});

test('the plain rule alarms once for spikes that follow each other', () => {
  const values = Array.from({ length: 2000 }, (_, row) =>
    [10, 1000, 1024, 1049].includes(row) ? 9 : row % 2,
  );
  expect(plainAlarms(values)).toEqual([1000, 1049]);
});
