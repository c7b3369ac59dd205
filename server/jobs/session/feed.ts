import { describeDuration, intervalStart, MINUTE, SECOND } from '../../../common/duration';
import { fieldsRead } from '../../source/needs';
import type { IntervalResult } from '../../../common/result';
import type { DataCounts } from '../../../common/run';
import { dataRange, nextDocumentTime } from '../../source/advice/probes';
import { RowReader } from '../../source/read/read';
import { blockEnd } from '../../store/packs';
import { fromSource } from '../runs/faults';
import type { Report } from '../threads/protocol';
import { withRightOfWay } from '../threads/right_of_way';
import { givesInterim, nextRound } from '../runs/timetable';
import { DividedModel } from '../partitions/divided_model';
import { interimDivided, scoreDivided } from '../partitions/rounds';
import { countRead, countTimes } from './counts';
import { LateWatch } from './late';
import type { Model } from './model';
import { Pace } from './pace';
import { place, SILENT_INTERVALS } from './placing';
import { pagesInto } from './reading';
import { RefillWatch } from './refill';
import { settleResults } from './rescales';
import { scoreUntil } from './scoring';
import { acceptLoss, isRefilled, requireWitness } from './witness';
import { checkpoint, warn, type Work } from './work';

/** A gap of more intervals than this is skipped, not scored. */
const LONGEST_GAP = 10_000;

export type Turn = Pick<Report, 'wakeAt' | 'ended' | 'round'>;

/** Anomalies of intervals that end by this time are not news. */
function tellAfterOf({ detector, run, progress }: Work): number {
  if (run.kind === 'historical') return Infinity;
  return Math.max(run.started_at - detector.delay_ms, progress.told_until ?? -Infinity);
}

/** Feeds a model from its source: training, catching up, real time and historical analysis alike. */
export class Feed {
  private readonly reader: RowReader;
  private readonly late = new LateWatch();
  private readonly refill = new RefillWatch();
  private readonly pace = new Pace();

  constructor({ source, detector, progress: { sightings } }: Work) {
    this.reader = new RowReader(source, detector, { sightings });
  }

  async step(work: Work): Promise<Turn> {
    const { detector, run, model, progress } = work;
    const began = Date.now();
    if (progress.placed_for !== run.started_at)
      return (await place(work)) ? { wakeAt: 0 } : this.waitForData(work);
    const until = run.feed?.until ?? Infinity;
    const readable = progress.feed_end ?? Math.min(Date.now() - detector.delay_ms, until);
    const end = intervalStart(readable, detector.interval_ms);
    const ends = progress.feed_end !== undefined || readable === until;
    const from = model.engine.cursor ?? end;
    if (from < end) await this.readFinals(work, from, end);
    const cursor = model.engine.cursor ?? end;
    if (cursor < end) {
      const remaining_ms = this.pace.timeFor((end - cursor) / detector.interval_ms);
      progress.backlog = { from: progress.backlog?.from ?? from, to: end, remaining_ms };
      const origin = progress.origin ?? from;
      if (run.kind === 'historical') progress.progress = (cursor - origin) / (end - origin);
      return { wakeAt: 0, round: true };
    }
    const caughtUp = progress.backlog !== undefined || run.state !== 'RUNNING';
    if (cursor < readable && (ends || givesInterim(detector))) await this.readInterim(work, readable, ends);
    if (ends || caughtUp || progress.rescales.length > 0) await settleResults(work);
    progress.backlog = undefined;
    if (run.kind === 'historical') progress.progress = 1;
    if (from < end) progress.timing.last_round = { time: Date.now(), took_ms: Date.now() - began };
    if (ends) return { ended: true, round: true };
    if (from < end) await this.late.check(work);
    return {
      wakeAt: Math.min(nextRound(detector, readable + detector.delay_ms), until + detector.delay_ms),
      round: from < end,
    };
  }

  /** Looks again soon after a start, when someone may be waiting, and less often later. */
  private waitForData({ detector, run, progress }: Work): Turn {
    const now = Date.now();
    const { max_empty_searches: most } = detector.source;
    progress.empty_searches = (run.empty_searches ?? 0) + 1;
    progress.timing.last_round = { time: now, took_ms: 0 };
    if ((run.feed?.until ?? Infinity) <= now || progress.empty_searches >= (most ?? Infinity))
      return { ended: true, round: false };
    const soon = now + Math.min(Math.max((now - run.started_at) / 4, SECOND), MINUTE);
    return { wakeAt: Math.min(nextRound(detector, now), most ? Infinity : soon), round: false };
  }

  private async readFinals(work: Work, from: number, end: number): Promise<void> {
    const { source, detector, run, model, progress } = work;
    const { interval_ms: interval } = detector;
    const missed = { start: from, end };
    const refilled = await this.refill.check(
      run.error?.kind,
      Date.now(),
      async (before) =>
        (await fromSource(dataRange(source, detector.source, { end: before })))?.documents ?? 0,
      () => isRefilled(work, missed),
    );
    if (refilled === 'short' && (await acceptLoss(work, missed))) return;
    const latest = progress.counts.latest_record_timestamp ?? progress.origin ?? from;
    const silentFrom = intervalStart(latest, interval) + SILENT_INTERVALS * interval;
    if (from >= silentFrom && (await this.skipGap(work, from, end))) return;
    const paced = from + this.pace.intervals(progress) * interval;
    const to = Math.min(
      end,
      // A step that ended inside a block would cut its packs short.
      detector.results.pack ? blockEnd(paced, interval) : paced,
      from < silentFrom ? silentFrom : Infinity,
    );
    const background = run.kind === 'historical' || to < end;
    const began = performance.now();
    const read = (): Promise<void> => this.read(work, to, background);
    if (model instanceof DividedModel)
      await scoreDivided(work, model, { to, end, background, tellAfter: tellAfterOf(work) });
    else await (background ? read() : withRightOfWay(read));
    const tookMs = Math.max(1, performance.now() - began);
    const intervals = ((model.engine.cursor ?? to) - from) / interval;
    this.pace.took(intervals, tookMs);
    model.workMs += tookMs;
    const { timing } = progress;
    timing.min_interval_ms = Math.min(timing.min_interval_ms ?? Infinity, tookMs / intervals);
    timing.max_interval_ms = Math.max(timing.max_interval_ms ?? 0, tookMs / intervals);
    timing.processing_ms += Math.round(tookMs);
  }

  private async read(work: Work, to: number, background: boolean): Promise<void> {
    const { detector, run, model, progress, sink } = work;
    const { searches, searchMs } = this.reader;
    const fields = fieldsRead(detector).length - 1;
    const isTask = run.kind === 'historical';
    const writeFrom = isTask ? intervalStart(run.feed?.from ?? 0, detector.interval_ms) : undefined;
    const tellAfter = tellAfterOf(work);
    for await (const page of pagesInto(model, this.reader, to)) {
      progress.sightings = this.reader.fields.sightings;
      for (const message of page.warnings) warn(progress, 'source', message);
      if (!isTask)
        await requireWitness(
          work,
          page.completeUntil,
          page.latest ?? progress.counts.latest_record_timestamp,
        );
      countTimes(progress.counts, page.earliest, page.latest);
      await scoreUntil(work, page.completeUntil, {
        writeFrom,
        tellAfter,
        background,
        each: ({ bucket }) => countRead(progress.counts, bucket.event_count, fields),
      });
    }
    sink.addCategories(model.engine.takeCategories());
    await sink.drain();
    await sink.sweepInterim(to);
    progress.timing.search_count += this.reader.searches - searches;
    progress.timing.search_ms += Math.round(this.reader.searchMs - searchMs);
  }

  /** At the end of a feed, the documents of its last, open interval are counted as well. */
  private async readInterim(work: Work, until: number, counted: boolean): Promise<void> {
    const { detector, model, progress, sink } = work;
    const counts = { ...progress.counts };
    const results = await (model instanceof DividedModel
      ? interimDivided(model, until, counts)
      : this.interimOf(model, until, counts));
    for (const { bucket } of results) countRead(counts, bucket.event_count, fieldsRead(detector).length - 1);
    await sink.writeInterim(results);
    if (!counted || progress.settled_counts) return;
    [progress.settled_counts, progress.counts] = [progress.counts, counts];
    progress.cursor = model.engine.cursor;
  }

  private async interimOf(model: Model, until: number, counts: DataCounts): Promise<IntervalResult[]> {
    for await (const page of pagesInto(model, this.reader, until)) {
      countTimes(counts, page.earliest, page.latest);
      if (page.completeUntil >= until) return await model.guarded(model.engine.interim(until));
    }
    return [];
  }

  private async skipGap(work: Work, from: number, end: number): Promise<boolean> {
    const { source, detector, model, progress } = work;
    const isLong = (until: number): boolean => until - from > LONGEST_GAP * detector.interval_ms;
    if (!isLong(end)) return false;
    const next = (await fromSource(nextDocumentTime(source, detector.source, from))) ?? end;
    const to = Math.min(intervalStart(next, detector.interval_ms), end);
    if (!isLong(to)) return false;
    model.engine.skip(to);
    await checkpoint(work);
    warn(
      progress,
      'skipped',
      `${describeDuration(to - from)} without a document were left out, from ${new Date(from).toISOString()}.`,
    );
    return true;
  }
}
