import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from '../../../common/cluster';
import { mayOverlap, ownerIn, stemsOf, type Ranges } from '../../../common/ranges';
import type { Row } from '../../../common/row';
import { tallyOf } from '../../engine/division/tally';
import { CheckpointError } from '../../engine/state/bytes';
import { countsPerInterval } from '../../source/advice/probes';
import { narrowed, rangeFilter, refusalOfRanges } from '../../source/read/range_filter';
import { RowReader } from '../../source/read/read';
import type { Errand, Order, Outcome, StoredPartition } from '../../store/partitions';
import { ResultWriter } from '../../store/result_writer';
import type { Store } from '../../store/store';
import { faultOf, fromSource, SourceError } from '../runs/faults';
import { Model } from '../session/model';
import { pagesInto, replaySource, type Pages } from '../session/reading';
import { Sink } from '../session/sink';
import { StoredShelf } from '../session/stored_shelf';
import type { PartitionReport, PartitionStep } from '../threads/protocol';
import { giveWay, withRightOfWay } from '../threads/right_of_way';
import { Misfit } from './exchange';
import { emptySummary, encodeSummary, type Summary } from './summary';

const FED = { input: 'feed', letter: 0 } as const;
/** A step without an order waits this long for a staged checkpoint to be written. */
const WRITING_WAIT_MS = 100;

type Ordered = PartitionStep & { order: Order };

/** What is in memory between orders. Any order says how to rebuild it. */
interface Loaded {
  model: Model;
  shelf: StoredShelf;
  reader: RowReader;
  /** The reader's pages, with only the partition's own rows. */
  pages: Pages;
  sink: Sink;
  /** The parts of the run's checkpoints that the model descends from: that of the last order, and any since. */
  bases: string[];
  /** Its last checkpoint for the run. */
  part?: { key: string; isWritten: boolean };
  /** The order that it has begun to score, and what has come of that so far. */
  begun?: { id: string; summary: Summary };
}

/** Every document matches some partition's filter, so one that its own misses shows up in another. */
function ownRows(ranges: Ranges, index: number): (rows: Row[]) => Row[] {
  const [ownerOf, stems] = [ownerIn(ranges), stemsOf(ranges, index)];
  return (rows) =>
    rows.filter(({ fields }) => {
      const value = String(fields[ranges.field] ?? '');
      if (ownerOf(value) === index) return true;
      if (mayOverlap(value, stems)) return false;
      throw new Misfit(
        `a search for a range of ${ranges.field} gave other values; it is masked or mapped anew`,
      );
    });
}

/** One partition in a worker. */
export class PartitionSession {
  private loaded?: Loaded;

  constructor(
    private readonly store: Store,
    private readonly source: Cluster,
  ) {}

  /** Without an order, it keeps to the budget and goes on writing, or takes a checkpoint for a hand-over. */
  async step(step: PartitionStep): Promise<PartitionReport> {
    const { order } = step;
    const outcome =
      order && (await this.carryOut({ ...step, order }).catch((error) => this.failure(error, step)));
    const checkpoint = order ? undefined : await this.idle(step).catch(() => this.end());
    if (this.loaded?.model.broken) this.end();
    if (!this.loaded) return { outcome, standing: { writing: undefined } };
    const {
      part,
      model: { engine },
    } = this.loaded;
    const { bytes, model_count, active_models, entities_left_out } = engine.stats();
    const standing = {
      cursor: engine.cursor,
      model: { bytes, model_count, active_models, entities_left_out },
      ...(part?.isWritten ? { writing: undefined, written: part.key } : { writing: part?.key }),
      ...(checkpoint && { checkpoint }),
    };
    return { outcome, standing };
  }

  end(): undefined {
    void this.loaded?.shelf.abandon();
    this.loaded?.model.release();
    this.loaded = undefined;
  }

  private async idle({ memoryBudget, leaving }: PartitionStep): Promise<StoredPartition['checkpoint']> {
    if (!this.loaded) return undefined;
    const { model, bases } = this.loaded;
    const { cursor } = model.engine;
    if (leaving) {
      if (model.workMs === 0 || !model.savesQuickly || cursor === undefined) return undefined;
      const { key } = await model.save(FED);
      return { key, after: bases[0], cursor };
    }
    model.engine.memoryBudget = memoryBudget;
    await model.engine.trim();
    await Promise.race([model.written(), sleep(WRITING_WAIT_MS)]);
    return undefined;
  }

  private failure(error: unknown, { ranges }: PartitionStep): Outcome {
    if (error instanceof CheckpointError) return { damage: error.problem };
    if (error instanceof Misfit) return { misfit: error.message };
    const misfit = error instanceof SourceError ? refusalOfRanges(error.cause, ranges.field) : undefined;
    return misfit ? { misfit } : { fault: faultOf(error) };
  }

  private async carryOut(step: Ordered): Promise<Outcome> {
    const { order, partition } = step;
    const { errand } = order;
    const token = Math.max(order.token, partition.lease?.token ?? 0);
    const summary = await (errand.type === 'entity' ? this.answer(step, errand) : this.work(step, token));
    const [key] = await this.shelfFor(step).put([encodeSummary(summary)]);
    return { summary: key, token };
  }

  /** A question is not worth a replay. */
  private async answer(step: Ordered, { entity }: Extract<Errand, { type: 'entity' }>): Promise<Summary> {
    const model = this.loaded?.model ?? (await Model.restore(this.shelfFor(step), step.order.base.key, 0));
    const found = await model.profileOf(step.detector, entity);
    return { ...emptySummary(), entity: found && { ...found, instance: step.partition.lease?.instance } };
  }

  private async work(step: Ordered, token: number): Promise<Summary> {
    const { order, detector } = step;
    const { errand } = order;
    const loaded = await this.load(step);
    const { model, reader } = loaded;
    const summary = loaded.begun?.summary ?? emptySummary();
    const [searches, searchMs] = [reader.searches, reader.searchMs];
    if (!loaded.begun) await this.replay(step, loaded, summary);
    model.marks.notBefore = order.not_before;
    model.engine.onRound = (round) =>
      void summary.tallies.push(tallyOf(model.conditions.config, round, step.ranges.field));
    try {
      if (errand.type === 'score') {
        loaded.begun = { id: order.id, summary };
        await loaded.sink.aim(detector, { ...step.run, token }, errand.targets);
        const score = (): Promise<void> => this.score(loaded, errand, summary);
        await (errand.background ? score() : withRightOfWay(score));
      } else if (errand.type === 'interim') {
        for await (const page of this.read(loaded, errand.until, summary))
          if (page.completeUntil >= errand.until) await model.guarded(model.engine.interim(errand.until));
      } else if (errand.type === 'save') {
        model.engine.skip(errand.to);
        summary.checkpoint = await this.save(loaded, errand.staged, step.ranges.bounds.length + 1);
      }
    } finally {
      model.engine.onRound = undefined;
    }
    await loaded.shelf.tidy(new Set());
    return {
      ...summary,
      searches: reader.searches - searches,
      searchMs: reader.searchMs - searchMs,
      sightings: reader.fields.sightings,
      standing: { ...model.standing(detector), censuses: model.engine.censuses() },
    };
  }

  private async score(
    loaded: Loaded,
    errand: Extract<Errand, { type: 'score' }>,
    summary: Summary,
  ): Promise<void> {
    const { model, sink } = loaded;
    model.workMs++;
    for await (const page of this.read(loaded, errand.to, summary)) {
      for await (const piece of model.advance(page.completeUntil)) {
        sink.add(piece, errand.tell_after);
        await sink.keepUp();
        await giveWay(errand.background);
      }
    }
    model.engine.takeRescales();
    await sink.drain();
  }

  private async *read({ model, pages }: Loaded, end: number, summary: Summary): ReturnType<typeof pagesInto> {
    for await (const page of pagesInto(model, pages, end)) {
      const { earliest, latest, warnings } = page;
      if (earliest !== undefined) summary.earliest = Math.min(summary.earliest ?? Infinity, earliest);
      const last = latest ?? earliest;
      if (last !== undefined) summary.latest = Math.max(summary.latest ?? -Infinity, last);
      summary.warnings.push(...warnings);
      yield page;
    }
  }

  /** The run deletes what a checkpoint has held, once no checkpoint or snapshot needs it. */
  private async save(loaded: Loaded, staged: boolean, parts: number): Promise<string> {
    const { model, shelf } = loaded;
    const { key: own } = await (staged ? model.stage(FED, parts) : model.save(FED));
    model.pin();
    // The run needs the manifest at once, and a staged one is the last to be written.
    const [key] = staged ? await shelf.put(await shelf.get([own])) : [own];
    const part = (loaded.part = { key, isWritten: !staged });
    loaded.bases.push(key);
    const finish = async (): Promise<void> => {
      await model.written();
      part.isWritten = this.loaded === loaded;
      await this.store.blobs.delete([own]);
    };
    // A write that fails breaks the model, which the next step finds.
    if (staged) finish().catch(() => undefined);
    return key;
  }

  /** A model that has not learned past the order's start, unless for this very order. */
  private async load(step: Ordered): Promise<Loaded> {
    const { order, partition, memoryBudget } = step;
    const known = this.loaded;
    if (known?.model.broken) this.end();
    else if (known && known.begun?.id !== order.id) {
      const isAhead = (known.model.engine.cursor ?? Infinity) > order.from;
      if (isAhead || !known.bases.includes(order.base.key)) this.end();
      known.begun = undefined;
    }
    const own = partition.checkpoint;
    const key = own?.after === order.base.key && own.cursor <= order.from ? own.key : order.base.key;
    const loaded = (this.loaded ??= await this.restore(step, key));
    loaded.bases = loaded.bases.slice(loaded.bases.indexOf(order.base.key));
    loaded.shelf.owner = { ...loaded.shelf.owner, token: order.token };
    loaded.model.engine.memoryBudget = memoryBudget;
    return loaded;
  }

  private async restore(step: Ordered, key: string): Promise<Loaded> {
    const { ranges, partition, order, memoryBudget } = step;
    const shelf = this.shelfFor(step);
    const model = await Model.restore(shelf, key, memoryBudget);
    model.pin();
    const config = narrowed(model.conditions.config, rangeFilter(ranges, partition.index));
    const reader = new RowReader(this.source, config, { sightings: order.sightings });
    const own = ownRows(ranges, partition.index);
    const pages: Pages = {
      async *read(range) {
        for await (const page of reader.read(range)) yield { ...page, rows: own(page.rows) };
      },
    };
    return {
      model,
      shelf,
      reader,
      pages,
      sink: new Sink(this.store, -Infinity, new ResultWriter(true)),
      bases: [order.base.key],
    };
  }

  /** Brings the model up to the order's start. Documents that are gone would teach it an outage that never was. */
  private async replay(
    { order }: Ordered,
    { model, reader, pages }: Loaded,
    summary: Summary,
  ): Promise<void> {
    const { from: end, base } = order;
    const start = model.engine.cursor ?? end;
    if (start >= end) return;
    model.workMs++;
    // A filter on a hidden field would pass for documents that are gone.
    await fromSource(reader.fields.check());
    const range = { start: base.cursor, end };
    const counts = await fromSource(countsPerInterval(this.source, model.conditions.config, range));
    if (counts.reduce((sum, { count }) => sum + count, 0) >= base.documents / 2)
      return replaySource(model, pages, end);
    model.engine.skip(end);
    summary.forgottenMs = end - start;
  }

  private shelfFor({ partition: { detector_id, run }, order }: Ordered): StoredShelf {
    return new StoredShelf(this.store.blobs, { detector_id, run, token: order.token });
  }
}
