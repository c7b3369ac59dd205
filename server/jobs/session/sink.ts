import type { TimeRange } from '../../../common/advice';
import type { Category } from '../../../common/category';
import type { Detector } from '../../../common/detector';
import { MINUTE } from '../../../common/duration';
import type { IntervalResult, Provenance } from '../../../common/result';
import { splitAt, type PackedSeries } from '../../store/packs';
import { all, IS_INTERIM, not, ofTask } from '../../store/queries';
import type { Reread } from '../../store/rereads';
import { RESULT_SCHEMA_VERSION } from '../../store/result_documents';
import { ResultWriter, type Destination } from '../../store/result_writer';
import { keyOf } from '../../store/runs';
import type { Store } from '../../store/store';
import type { StoredRun } from '../../store/stored_run';
import { Forecasting } from './forecasting';

const TARGETS_CHECKED_EVERY_MS = MINUTE;

/** Where a run's results go. It keeps what it could not write, so a failed step loses nothing. */
export class Sink {
  private readonly categories = new Map<number, Category>();
  private readonly forecasting: Forecasting;
  private touched?: Pick<Reread, 'from' | 'news_from'>;
  private targetsCheckedAt = 0;
  private current!: { detector: Detector; run: StoredRun; destination: Destination; startedAt: number };

  /** `interimUntil`: interim results may be stored for intervals that start before it. */
  constructor(
    private readonly store: Store,
    private interimUntil: number,
    private readonly writer: ResultWriter = new ResultWriter(),
  ) {
    this.forecasting = new Forecasting(store);
  }

  /** Begins a step. Adds to `targets` the indices that the run has not written to yet. */
  async aim(detector: Detector, run: StoredRun, targets: Record<string, string>): Promise<void> {
    const families = this.store.results.familiesOf(detector);
    for (const family of Object.values(families)) targets[family.alias] ??= await family.newest();
    const { series, buckets, flattened } = families;
    const destination = {
      series: series.member(targets[series.alias]),
      buckets: buckets.member(targets[buckets.alias]),
      flattened: flattened?.member(targets[flattened.alias]),
      pipeline: detector.results.pipeline,
      token: run.token,
    };
    this.current = { detector, run, destination, startedAt: Date.now() };
  }

  /** The targets for the steps after this one, which follow a rollover. */
  async nextTargets(
    targets: Record<string, string>,
    cursor: number | undefined,
  ): Promise<Record<string, string>> {
    const { detector } = this.current;
    const checkedFor = Date.now() - this.targetsCheckedAt;
    if (cursor === undefined || checkedFor < Math.min(detector.interval_ms, TARGETS_CHECKED_EVERY_MS))
      return targets;
    const next: Record<string, string> = {};
    for (const family of Object.values(this.store.results.familiesOf(detector)))
      next[family.alias] = await family.newest();
    // A step that was never committed may have written past the cursor, and will be done again in the new index.
    if (Object.entries(next).some(([alias, index]) => index !== targets[alias])) {
      await this.delete(all({ range: { data_end_time: { gt: cursor } } }, not(IS_INTERIM)));
    }
    this.targetsCheckedAt = Date.now();
    return next;
  }

  /** Anomalies of intervals that end after `tellAfter` are news. */
  add(results: IntervalResult[], tellAfter: number): void {
    const provenance = this.provenance();
    const { detector, run, destination } = this.current;
    const packs = detector.results.pack && run.feed !== undefined && !run.relearning;
    for (const result of results) {
      const own = detector.forecast ? this.forecasting.take(result) : result;
      const { data_start_time: start, data_end_time: end } = result.bucket;
      this.writer.add(own, provenance, destination, packs && end <= tellAfter);
      if (result.series.some(({ record }) => record)) this.touch(start, end > tellAfter);
    }
  }

  /** Lets this step's results replace those that were written under `token`. */
  outrank(token: number): void {
    const { destination } = this.current;
    destination.token = Math.max(destination.token, token);
  }

  /** Notes that unusual results from this time on are new, changed or gone. */
  touch(time: number, isNews: boolean = false): void {
    const { from = time, news_from = isNews ? time : undefined } = this.touched ?? {};
    this.touched = { from: Math.min(from, time), news_from };
  }

  /** Asks that anomalies follow what was touched, once the step is committed. False if nothing was. */
  async askReread(): Promise<boolean> {
    const { detector, run } = this.current;
    if (!this.touched) return false;
    await this.store.rereads.add({
      ...this.touched,
      detector_id: detector.id,
      run: keyOf(run),
      token: run.token,
    });
    this.touched = undefined;
    return true;
  }

  addCategories(changed: Category[]): void {
    for (const category of changed) this.categories.set(category.category_id, category);
  }

  async keepUp(): Promise<void> {
    await this.forecasting.drain(this.current, () => this.provenance());
    await this.writer.keepUp();
  }

  async drain(): Promise<void> {
    await this.forecasting.drain(this.current, () => this.provenance());
    await this.writer.drain();
    const { detector_id, task_id } = this.provenance();
    await this.store.categories.put({ detector_id, task_id }, this.current.run.token, [
      ...this.categories.values(),
    ]);
    this.categories.clear();
  }

  /** Writes interim results in place of those that their intervals had. */
  async writeInterim(results: IntervalResult[]): Promise<void> {
    const last = results.at(-1)?.bucket;
    if (!last) return;
    const provenance = { ...this.provenance(), is_interim: true };
    const replaces = results[0].bucket.data_start_time < this.interimUntil;
    this.interimUntil = Math.max(this.interimUntil, last.data_end_time);
    for (const result of results) this.writer.add(result, provenance, this.current.destination);
    await this.writer.drain();
    if (!replaces) return;
    const span = {
      range: { data_start_time: { gte: results[0].bucket.data_start_time, lt: last.data_end_time } },
    };
    await this.delete(
      all(span, IS_INTERIM, { range: { execution_end_time: { lt: provenance.execution_end_time } } }),
    );
  }

  /** Deletes the interim results that final ones before `cursor` did not replace. */
  async sweepInterim(cursor: number): Promise<void> {
    if (this.interimUntil === -Infinity) return;
    await this.delete(all(IS_INTERIM, { range: { data_start_time: { lt: cursor } } }));
    if (cursor >= this.interimUntil) this.interimUntil = -Infinity;
  }

  /**
   * Deletes the run's results for intervals that end after `time`, which are about to be scored anew. Those of a
   * failed attempt at this step stay: their deletion would outrank the same token, and refuse the next write.
   * A token is no earlier than the commit that gave it, so they are the ones written since.
   */
  async deleteAfter(time: number): Promise<void> {
    await this.splitPacks(time);
    const committed = { range: { execution_end_time: { lte: this.current.run.token } } };
    if (this.current.run.cursor !== undefined && Number.isFinite(time)) this.touch(time);
    return this.delete(all({ range: { data_end_time: { gt: time } } }, committed));
  }

  /** Deletes the results of a span that this step has scored anew, and did not write again. */
  deleteReplaced({ start, end }: TimeRange): Promise<void> {
    const older = { range: { execution_end_time: { lt: this.current.startedAt } } };
    this.touch(start);
    return this.delete(all({ range: { data_start_time: { gte: start, lt: end } } }, older));
  }

  /** Lets no pack reach across `time`, so that the results on either side can be deleted or replaced. */
  async splitPacks(time: number): Promise<void> {
    const { detector, destination } = this.current;
    const { results } = this.store;
    const scope = { detectors: [detector], taskId: this.provenance().task_id ?? null };
    const query = all({ range: { data_end_time: { lte: time } } }, { range: { packed_until: { gt: time } } });
    await results.refresh(detector);
    for await (const page of results.pages<PackedSeries>(scope, query)) {
      // The later part goes first, so that nothing is lost between the two.
      for (const part of [1, 0]) {
        for (const { _index, _source } of page) {
          const series = results.familiesOf(detector).series.member(_index);
          this.writer.put(splitAt(_source, time)[part], {
            ...destination,
            series,
            flattened: undefined,
            pipeline: undefined,
          });
        }
        await this.writer.drain();
      }
    }
  }

  private delete(query: Record<string, unknown>): Promise<void> {
    return this.store.results.deleteOf(this.current.detector, all(ofTask(this.provenance().task_id), query));
  }

  private provenance(): Provenance {
    const { detector, run, startedAt } = this.current;
    return {
      schema_version: RESULT_SCHEMA_VERSION,
      detector_id: detector.id,
      task_id: run.kind === 'historical' ? run.task_id : undefined,
      execution_start_time: startedAt,
      execution_end_time: Date.now(),
    };
  }
}
