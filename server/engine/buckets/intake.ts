import type { DetectorConfig } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import type { Row } from '../../../common/row';
import type { Categorizer } from '../categories/categorizer';
import { obtain } from '../entity';
import type { Plan } from '../plan';
import { Bucket, type SavedBucket } from './bucket';
import { foldMessages } from './messages';

export type SavedIntake = Array<[time: number, bucket: SavedBucket]>;

/** Past this many waiting messages they are categorized at once, and ids may depend on how rows were chunked. */
const MOST_WAITING = 1_000_000;

/** The open intervals. */
export class Intake {
  private readonly buckets: Map<number, Bucket>;

  constructor(
    private readonly config: DetectorConfig,
    private readonly plans: Plan[],
    private readonly categorizer: Categorizer | undefined,
    saved: SavedIntake = [],
  ) {
    this.buckets = new Map(saved.map(([time, bucket]) => [time, new Bucket(plans, bucket)]));
  }

  /** Returns how many rows were dropped for being older than `from`. */
  add(rows: Iterable<Row>, from: number): number {
    let [dropped, current] = [0, NaN];
    let bucket: Bucket | undefined;
    for (const row of rows) {
      const time = intervalStart(row.time, this.config.interval_ms);
      if (!(time >= from && Number.isFinite(time))) {
        dropped++;
        continue;
      }
      if (!bucket || time !== current) bucket = obtain(this.buckets, time, () => new Bucket(this.plans));
      current = time;
      if (this.categorizer) bucket.messages.push(row);
      else bucket.fold(row);
    }
    if (this.categorizer) this.limitWaiting();
    return dropped;
  }

  /** The starts of the intervals that hold rows, in order. */
  times(): number[] {
    return [...this.buckets.keys()].sort((a, b) => a - b);
  }

  /** Removes the interval, and learns its messages. */
  close(time: number): Bucket | undefined {
    const bucket = this.buckets.get(time);
    this.buckets.delete(time);
    if (bucket) this.categorize(bucket);
    return bucket;
  }

  /** The interval as it stands. Messages of a kind that is not known yet have no category in it. */
  peek(time: number): Bucket {
    const copy = new Bucket(this.plans, this.buckets.get(time)?.save());
    foldMessages(copy, this.config, (message, context) => this.categorizer?.lookup(message, context));
    return copy;
  }

  discard(from: number, to: number): void {
    for (const time of this.buckets.keys()) if (time >= from && time < to) this.buckets.delete(time);
  }

  save(): SavedIntake {
    return [...this.buckets].map(([time, bucket]) => [time, bucket.save()]);
  }

  private categorize(bucket: Bucket): void {
    if (bucket.messages.length === 0) return;
    foldMessages(bucket, this.config, (message, context) => this.categorizer?.categorize(message, context));
  }

  private limitWaiting(): void {
    let waiting = 0;
    for (const bucket of this.buckets.values()) waiting += bucket.messages.length;
    if (waiting <= MOST_WAITING) return;
    for (const [, bucket] of [...this.buckets].sort(([a], [b]) => a - b)) this.categorize(bucket);
  }
}
