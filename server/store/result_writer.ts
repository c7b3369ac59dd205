import type { IntervalResult, Provenance, SeriesResult } from '../../common/result';
import { BATCH_CHARACTERS, bulkWrite, fence, operation } from './bulk';
import type { OwnedIndex } from './owned_index';
import { blockEnd, isNormal, pack, type PackedSeries } from './packs';
import { flattened, influencerPart, resultId, storedSeries } from './result_documents';

/** One request is being sent while OpenSearch works on another and the engine fills a third. */
const IN_FLIGHT = 2;

export interface Destination {
  series: OwnedIndex;
  buckets: OwnedIndex;
  flattened?: OwnedIndex;
  pipeline?: string;
  token: number;
}

interface Batch {
  index: OwnedIndex;
  pipeline?: string;
  operations: string[];
  size: number;
}

/** Writes results in bulk. What fails to be written is kept, and sent again by the next `drain`. */
export class ResultWriter {
  private readonly filling = new Map<OwnedIndex, Batch>();
  private readonly full: Batch[] = [];
  private readonly sending = new Set<Promise<void>>();
  private failure?: unknown;
  /** The packs that may still grow, by series. All end within the block that ends at `until`. */
  private packing?: { until: number; to: Destination; heads: Map<string, PackedSeries> };

  /** A partition's writer leaves buckets, influencers and unusual results to its run. */
  constructor(private readonly ofPartition: boolean = false) {}

  /** With `packs`, normal results wait for the next ones of their series. */
  add(
    { bucket, series, influencers }: IntervalResult,
    provenance: Provenance,
    to: Destination,
    packs: boolean = false,
  ): void {
    const { data_start_time: start, data_end_time: end } = bucket;
    const until = blockEnd(end, end - start);
    if (!packs || until !== this.packing?.until) this.closePacks();
    if (packs) this.packing ??= { until, to, heads: new Map() };
    for (const result of series) this.addSeries(result, provenance, to);
    if (this.ofPartition) return;
    const put = (part: string, document: object): void =>
      this.queue(to.buckets, resultId(provenance, start, part), to.token, document);
    put('bucket', { ...provenance, ...bucket, result_type: 'bucket' });
    for (const influencer of influencers)
      put(influencerPart(influencer), { ...provenance, ...influencer, result_type: 'influencer' });
  }

  /** Stores a series' result as it is given, in place of any other of that interval. */
  put(stored: PackedSeries, to: Destination): void {
    const id = resultId(stored, stored.data_start_time, stored.series_id);
    this.queue(to.series, id, to.token, stored, to.pipeline);
    if (to.flattened) this.queue(to.flattened, id, to.token, flattened(stored), to.pipeline);
  }

  /** Sends the batches that are full, and resolves once there is room for more. */
  async keepUp(): Promise<void> {
    while (this.full.length > 0 && !this.failure) {
      if (this.sending.size < IN_FLIGHT) this.send(this.full.shift() as Batch);
      else await Promise.race(this.sending);
    }
    if (this.failure) await this.settle();
  }

  /** Resolves once everything added has been written. */
  async drain(): Promise<void> {
    this.closePacks();
    this.full.push(...this.filling.values());
    this.filling.clear();
    await this.keepUp();
    await this.settle();
  }

  private async settle(): Promise<void> {
    await Promise.all(this.sending);
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure;
  }

  private addSeries(result: SeriesResult, provenance: Provenance, to: Destination): void {
    const heads = this.packing?.heads;
    const head = heads?.get(result.series_id);
    if (head && pack(head, result)) return;
    if (head) this.put(head, to);
    const stored = storedSeries(result, provenance);
    if (heads && isNormal(result)) return void heads.set(result.series_id, stored);
    heads?.delete(result.series_id);
    if (!this.ofPartition || !result.record) this.put(stored, to);
  }

  private closePacks(): void {
    const { packing } = this;
    this.packing = undefined;
    packing?.heads.forEach((head) => this.put(head, packing.to));
  }

  private queue(index: OwnedIndex, _id: string, token: number, document: object, pipeline?: string): void {
    const entry = operation('index', { _id, ...fence(token) }, document);
    let batch = this.filling.get(index);
    if (!batch) this.filling.set(index, (batch = { index, pipeline, operations: [], size: 0 }));
    batch.operations.push(entry);
    batch.size += entry.length;
    if (batch.size < BATCH_CHARACTERS) return;
    this.filling.delete(index);
    this.full.push(batch);
  }

  private send(batch: Batch): void {
    const sent: Promise<void> = bulkWrite(batch.index, batch.operations, { pipeline: batch.pipeline })
      .catch((error) => {
        this.failure ??= error;
        this.full.unshift(batch);
      })
      .finally(() => this.sending.delete(sent));
    this.sending.add(sent);
  }
}
