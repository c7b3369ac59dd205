/** The stretch of a source's past that a new detector should learn from. */
import type { TimeRange } from '../../../common/advice';
import { DAY, MINUTE, WEEK } from '../../../common/duration';
import { timeSort } from '../read/raw';
import type { Searcher } from '../searcher';

/** Five weeks show a weekly rhythm often enough to learn it. Thin data needs years. */
const REACH = { usual: 5 * WEEK, thin: 3 * 365 * DAY };
/** Data that is older than a day is taken whole, up to so many documents. */
const SMALL = 1_000_000;
const STEPS = 500;
/** The share of the documents that may lie far before all others without being part of the data. */
const STRAY = 0.01;
/** A silence of this share of the period says nothing of the usual rate. */
const LONG_PAUSE = 0.1;

export interface Period extends TimeRange {
  documents: number;
  /** Its length without long pauses. */
  busy_ms: number;
  /** The longest silence that it has had twice, such as a night or a weekend. */
  usual_pause_ms: number;
  /** The parts of it that hold documents, in time order. */
  steps: Array<TimeRange & { documents: number }>;
}

/** The time of the first or the last document. */
export async function edgeOf(
  searcher: Searcher,
  order: 'asc' | 'desc',
  range: Partial<TimeRange>,
): Promise<number | undefined> {
  const field = searcher.scope.time_field ?? '';
  const body = { size: 1, stored_fields: '_none_', sort: timeSort(field, order) };
  const [hit] = (await searcher.search(body, { range, filters: [{ exists: { field } }] })).hits.hits;
  return hit && Number(hit.sort?.[0]);
}

async function stepsOf(searcher: Searcher, range: TimeRange): Promise<Period['steps']> {
  const length = Math.ceil((range.end - range.start) / STEPS / MINUTE) * MINUTE;
  const histogram = { field: searcher.scope.time_field, fixed_interval: `${length}ms`, min_doc_count: 1 };
  type Steps = { steps: { buckets: Array<{ key: number; doc_count: number }> } };
  const { aggregations } = await searcher.search<Steps>(
    { aggs: { steps: { date_histogram: histogram } } },
    { range },
  );
  return (aggregations?.steps.buckets ?? []).map(({ key, doc_count: documents }) => ({
    start: key,
    end: key + length,
    documents,
  }));
}

async function periodFrom(searcher: Searcher, from: number | undefined, end: number): Promise<Period> {
  const start = (await edgeOf(searcher, 'asc', { start: from, end })) ?? end - 1;
  const steps = await stepsOf(searcher, { start, end });
  const documents = steps.reduce((sum, step) => sum + step.documents, 0);
  const pauses = steps.slice(1).map((step, i) => step.start - steps[i].end);
  for (let i = 0, before = 0; i < pauses.length; i++) {
    before += steps[i].documents;
    if (before > STRAY * documents) break;
    if (pauses[i] > end - steps[i + 1].start) return periodFrom(searcher, steps[i + 1].start, end);
  }
  const idle = pauses.filter((pause) => pause > LONG_PAUSE * (end - start));
  return {
    ...{ start, end, documents, steps },
    busy_ms: idle.reduce((left, pause) => left - pause, end - 1 - start),
    usual_pause_ms: pauses.sort((a, b) => b - a)[1] ?? 0,
  };
}

/** It ends with the last document before `until`. Undefined if there is none. */
export async function periodOf(searcher: Searcher, until: number): Promise<Period | undefined> {
  const latest = await edgeOf(searcher, 'desc', { end: until });
  if (latest === undefined) return undefined;
  const end = latest + 1;
  if (until - end > DAY) {
    const { hits } = await searcher.search({ track_total_hits: SMALL }, { range: { end } });
    if ((hits.total?.value ?? 0) < SMALL) return periodFrom(searcher, undefined, end);
  }
  const recent = await periodFrom(searcher, end - REACH.usual, end);
  return recent.steps.length < STEPS / 2 ? periodFrom(searcher, end - REACH.thin, end) : recent;
}

/** The latest part that holds at least so many documents, or all. */
export function latestOf({ steps, start, end }: Period, documents: number): TimeRange {
  let held = 0;
  const first = steps.findLast((step) => (held += step.documents) >= documents);
  return { start: Math.max(start, first?.start ?? start), end };
}
