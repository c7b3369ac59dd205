import type { TimeRange } from '../../../common/advice';
import type { StoredBucket } from '../../../common/result';
import type { Relearning } from '../../../common/run';
import { countsPerInterval } from '../../source/advice/probes';
import { RowReader } from '../../source/read/read';
import { all, IS_INTERIM, not } from '../../store/queries';
import { fromSource } from '../runs/faults';
import { Pace } from './pace';
import { pagesInto, replaySource } from './reading';
import { settleResults } from './rescales';
import { scoreUntil } from './scoring';
import { takeSnapshot } from './snapshots';
import { checkpoint, warn, type Work } from './work';

const MOST_INTERVALS = 5000;

/** `scored`: it has results, and its documents are still there. `unscored`: it has only documents. */
export type Fate = 'scored' | 'unscored' | 'gone' | 'skipped';

/**
 * `read` is the number of documents in the interval's stored bucket, and `present` that in the source. Learning an
 * interval whose documents are gone would teach an outage that never was. An empty one goes with the one before it.
 */
export function fateOf(read: number | undefined, present: number, before: Fate): Fate {
  if (read === undefined) return present > 0 || before === 'unscored' ? 'unscored' : 'skipped';
  return present < read / 2 || (present === 0 && before === 'gone') ? 'gone' : 'scored';
}

/** Brings a model that went back up to its run's cursor. Only its checkpoints count, so any step may be repeated. */
export class Relearner {
  private readonly reader: RowReader;
  private readonly pace = new Pace();
  private fate: Fate = 'scored';

  constructor({ source, detector, progress: { sightings } }: Work) {
    this.reader = new RowReader(source, detector, { sightings });
  }

  async step(work: Work, relearning: Relearning): Promise<void> {
    const { detector, progress, model } = work;
    const end = progress.cursor ?? relearning.at;
    const start = model.engine.cursor ?? end;
    const intervals = Math.min(this.pace.intervals(progress), MOST_INTERVALS);
    const to = Math.min(end, start + intervals * detector.interval_ms);
    const began = performance.now();
    for (const stretch of start < to ? await this.stretchesOf(work, { start, end: to }) : []) {
      if (stretch.fate === 'gone') warn(progress, 'skipped', GONE);
      if (stretch.fate === 'gone' || stretch.fate === 'skipped') model.engine.skip(stretch.end);
      else if (stretch.fate === 'unscored') await replaySource(model, this.reader, stretch.end);
      else await this.rescore(work, stretch.end, relearning.rewrite_from ?? Infinity);
    }
    const tookMs = Math.max(1, performance.now() - began);
    this.pace.took(Math.max(1, (to - start) / detector.interval_ms), tookMs);
    model.workMs += tookMs;
    relearning.at = to;
    if (to < end) return model.needsSaving ? checkpoint(work) : undefined;
    progress.relearning = undefined;
    await settleResults(work);
    await takeSnapshot(work, { description: 'After learning again' });
  }

  private async stretchesOf(work: Work, range: TimeRange): Promise<Array<TimeRange & { fate: Fate }>> {
    const { source, detector, progress } = work;
    // A filter on a hidden field would pass for documents that are gone.
    await fromSource(this.reader.fields.check());
    const counts = await fromSource(countsPerInterval(source, detector, range));
    const present = new Map(counts.map(({ time, count }) => [time, count]));
    const read = await documentsRead(work, range);
    const stretches: Array<TimeRange & { fate: Fate }> = [];
    for (let start = range.start; start < range.end; start += detector.interval_ms) {
      const end = start + detector.interval_ms;
      const isForgotten = progress.forgotten?.some((period) => period.start < end && start < period.end);
      const fate = isForgotten ? 'skipped' : fateOf(read.get(start), present.get(start) ?? 0, this.fate);
      const last = stretches.at(-1);
      if (last?.fate === fate) last.end = end;
      else stretches.push({ start, end, fate });
      this.fate = fate;
    }
    return stretches;
  }

  /** Results are replaced only by those of a model that has warmed up, and never deleted first: incidents stay. */
  private async rescore(work: Work, end: number, rewriteFrom: number): Promise<void> {
    const { detector, progress, model, sink } = work;
    const cursor = (): number => model.engine.cursor ?? end;
    await replaySource(model, this.reader, Math.min(end, rewriteFrom));
    while (cursor() < end && model.engine.stats().init_progress < 1) {
      const needed = Math.max(1, model.engine.stats().needed_updates);
      await replaySource(model, this.reader, Math.min(end, cursor() + needed * detector.interval_ms));
    }
    const start = cursor();
    if (start >= end) return;
    for (const edge of [start, end]) await sink.splitPacks(edge);
    const counts = { ...progress.counts };
    for await (const page of pagesInto(model, this.reader, end))
      await scoreUntil(work, page.completeUntil, { tellAfter: Infinity, background: true });
    progress.counts = counts;
    sink.addCategories(model.engine.takeCategories());
    await sink.drain();
    await sink.deleteReplaced({ start, end });
  }
}

const GONE = 'Some intervals were not learned again, because their documents are gone from the source.';

async function documentsRead(
  { store, detector }: Work,
  { start, end }: TimeRange,
): Promise<Map<number, number>> {
  await store.results.refresh(detector);
  const { hits } = await store.results.search<StoredBucket>(
    { detectors: [detector], kind: 'buckets', taskId: null },
    {
      size: 2 * MOST_INTERVALS,
      _source: ['data_start_time', 'event_count'],
      query: all(
        { term: { result_type: 'bucket' } },
        { range: { data_start_time: { gte: start, lt: end } } },
        not(IS_INTERIM),
      ),
    },
  );
  return new Map(hits.hits.map(({ _source }) => [_source.data_start_time, _source.event_count]));
}
