import type { Detector } from '../../common/detector';
import type { IntervalResult } from '../../common/result';
import type { Run } from '../../common/run';
import { rescale } from '../../common/score';
import { DetectorEngine } from '../../server/engine/detector_engine';
import { MemoryShelf } from '../../server/engine/state/memory_shelf';
import { RowReader } from '../../server/source/read/read';
import type { Store } from '../../server/store/store';
import { bucketsOf, seriesOf } from './jobs';

/** What the engine says, in one go, of what the source holds. */
export async function undisturbed(
  store: Store,
  detector: Detector,
  start: number,
  end: number,
): Promise<IntervalResult[]> {
  const engine = DetectorEngine.create(detector, { shelf: new MemoryShelf(), start });
  for await (const { rows } of new RowReader(store.cluster, detector).read({ start, end })) engine.add(rows);
  const results: IntervalResult[] = [];
  for await (const piece of engine.advance(end)) results.push(...piece);
  rescale(results, engine.takeRescales());
  return results;
}

const ADDED = /^(schema_version|detector_id|task_id|execution_\w+|model_id|result_type|incident_id|labels)$/;

/** Results as the engine gave them, each as text, so that a mismatch among thousands is shown briefly. */
function plain(results: object[]): string[] {
  const sorted = (_: string, value: unknown): unknown =>
    value?.constructor?.name === 'Object'
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return results.map((result) =>
    JSON.stringify(Object.fromEntries(Object.entries(result).filter(([key]) => !ADDED.test(key))), sorted),
  );
}

export function expectSame(actual: object[], expected: object[]): void {
  const [got, wanted] = [plain(actual), plain(expected)];
  const at = wanted.findIndex((result, position) => result !== got[position]);
  expect({ at, result: got[at], count: got.length }).toEqual({
    at,
    result: wanted[at],
    count: wanted.length,
  });
}

/** That a run which has ended stored just the results of an undisturbed one: no gap, no duplicate, no difference. */
export async function expectUndisturbed(
  store: Store,
  detector: Detector,
  run?: Run,
): Promise<IntervalResult[]> {
  const { origin = NaN, cursor = NaN } = run ?? (await store.runs.live(detector.id)) ?? {};
  const expected = await undisturbed(store, detector, origin, cursor);
  const bySeries = ({ series }: IntervalResult) =>
    [...series].sort((a, b) => (a.series_id < b.series_id ? -1 : 1));
  const taskId = run?.kind === 'historical' ? run.task_id : null;
  expect(expected.length).toBeGreaterThan(0);
  expectSame(await seriesOf(store, detector, taskId), expected.flatMap(bySeries));
  expectSame(
    await bucketsOf(store, detector, taskId),
    expected.map(({ bucket }) => bucket),
  );
  return expected;
}
