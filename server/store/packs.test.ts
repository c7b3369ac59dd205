import fc from 'fast-check';
import type { StoredSeries } from '../../common/result';
import { blockEnd, pack, splitAt, unpacked, type PackedSeries } from './packs';

const value = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);

function resultAt(interval: number, values: number[], isScored = true): StoredSeries {
  const [data, expected, lower, upper, anomaly_score, confidence] = values;
  return {
    ...{ schema_version: 7, detector_id: 'd', model_id: 'm', execution_start_time: 1, execution_end_time: 2 },
    ...{ data_start_time: interval * 1000, data_end_time: interval * 1000 + 1000 },
    ...{ analysis_index: 0, series_id: '0', threshold: 3, anomaly_grade: 0, anomaly_score, confidence },
    feature_data: [
      { feature_id: 'a', feature_name: 'A', data, ...(isScored && { expected, lower, upper }) },
      { feature_id: 'b', feature_name: 'B', data: upper },
    ],
  };
}

test('a pack gives back its results exactly, whole or split anywhere', () => {
  const intervals = fc.uniqueArray(fc.integer({ min: -16, max: -1 }), { minLength: 2 });
  const values = fc.array(fc.array(value, { minLength: 6, maxLength: 6 }), { minLength: 16, maxLength: 16 });
  const property = fc.property(intervals, values, fc.boolean(), fc.nat(), (some, numbers, isScored, cut) => {
    const results = some.sort((a, b) => a - b).map((at, r) => resultAt(at, numbers[r], isScored));
    const head: PackedSeries = { ...results[0] };
    for (const result of results.slice(1)) expect(pack(head, result)).toBe(true);
    const stored = JSON.parse(JSON.stringify(head));
    expect(unpacked(stored)).toEqual(results);
    const at = 1 + (cut % (results.length - 1));
    const parts = splitAt(stored, results[at].data_start_time);
    expect(parts.map(unpacked)).toEqual([results.slice(0, at), results.slice(at)]);
  });
  fc.assert(property, { seed: 1 });
});

test('a result that says more than a pack holds is refused', () => {
  const next = resultAt(1, [1, 2, 3, 4, 5, 6]);
  for (const change of [
    { record: {} as any },
    { error: 'No data' },
    { threshold: 4 },
    { feature_imputed: [{ feature_id: 'a', imputed: true }] },
    { feature_data: next.feature_data.slice(1) },
    { feature_data: [...next.feature_data].reverse() },
    resultAt(1, [1, 2, 3, 4, 5, 6], false),
  ])
    expect(pack(resultAt(0, [1, 2, 3, 4, 5, 6]), { ...next, ...change })).toBe(false);
});

test('a block ends every 16 intervals since the epoch', () => {
  expect([1, 160, 161, -161].map((time) => blockEnd(time, 10))).toEqual([160, 160, 320, -160]);
});
