import type { IntervalResult, Provenance } from '../../common/result';
import { BATCH_CHARACTERS, bulkWrite, fence, operation } from './bulk';
import type { OwnedIndex } from './owned_index';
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

  add({ bucket, series, influencers }: IntervalResult, provenance: Provenance, to: Destination): void {
    const version = fence(to.token);
    const put = (index: OwnedIndex, part: string, document: object, pipeline?: string): void => {
      const _id = resultId(provenance, bucket.data_start_time, part);
      this.queue(index, operation('index', { _id, ...version }, document), pipeline);
    };
    for (const result of series) {
      const stored = storedSeries(result, provenance);
      put(to.series, result.series_id, stored, to.pipeline);
      if (to.flattened) put(to.flattened, result.series_id, flattened(stored), to.pipeline);
    }
    put(to.buckets, 'bucket', { ...provenance, ...bucket, result_type: 'bucket' });
    for (const influencer of influencers) {
      put(to.buckets, influencerPart(influencer), {
        ...provenance,
        ...influencer,
        result_type: 'influencer',
      });
    }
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

  private queue(index: OwnedIndex, entry: string, pipeline?: string): void {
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
