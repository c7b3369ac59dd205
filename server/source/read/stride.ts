import type { TimeRange } from '../../../common/advice';
import { ClusterError } from '../../../common/cluster';
import { intervalStart } from '../../../common/duration';
import type { Row } from '../../../common/row';

/** Items in time order, none of which an earlier batch had. */
export interface Batch<T = Row> {
  items: T[];
  /** Everything before this time has now been given. */
  completeUntil: number;
  earliest?: number;
  latest?: number;
}

export const PAGE_SIZE = 10_000;
/** How many intervals the first search covers, before anything is known of the data. */
export const FIRST_INTERVALS = 1000;

const TARGET_FILL = 0.8;
const TARGET_SEARCH_MS = 10_000;
const MAX_GROWTH = 8;

/** How much time one search covers: enough to nearly fill a page, but not so much that it takes long. */
export class Stride {
  constructor(
    /** Windows end on multiples of this. */
    readonly step: number,
    private span: number,
    private limit: number = Infinity,
  ) {}

  /** The end of the step that holds `time`. */
  stepEnd(time: number): number {
    return intervalStart(time, this.step) + this.step;
  }

  window(start: number, end: number): TimeRange {
    if (end - start <= Math.min(this.span / TARGET_FILL, this.limit)) return { start, end };
    const reach = intervalStart(start + Math.min(this.span, this.limit), this.step);
    return { start, end: Math.min(end, Math.max(reach, this.stepEnd(start))) };
  }

  /** `fill` is the share of a page that a search over `covered` milliseconds gave. */
  fit(covered: number, fill: number, tookMs: number): void {
    const grown = Math.max(this.span, covered * MAX_GROWTH);
    this.span = Math.min(grown, (covered * TARGET_FILL) / fill, (covered * TARGET_SEARCH_MS) / tookMs);
  }

  shrink({ start, end }: TimeRange): void {
    this.span = (end - start) / MAX_GROWTH;
  }

  /** Keeps all later windows under half of this one. False if it cannot be split. */
  halve({ start, end }: TimeRange): boolean {
    this.limit = (end - start) / 2;
    return end > this.stepEnd(start);
  }

  /** Passes a search's error on. After a time-out, the next attempt covers less. */
  fail(window: TimeRange, error: unknown): never {
    if (error instanceof ClusterError && (error.type === 'timeout' || [408, 504].includes(error.status)))
      this.shrink(window);
    throw error;
  }
}

export interface Fetched<T> extends Omit<Batch<T>, 'completeUntil'> {
  /** The share of a page that the items take; 1 if there may be more. */
  fill: number;
  tookMs: number;
}

export interface Paging<T> {
  /** The first items of the window, in time order. */
  fetch(window: TimeRange): Promise<Fetched<T>>;
  /** All items of one step, which `first` was too small for. */
  overflow(step: TimeRange, first: T[]): AsyncIterable<T[]>;
}

/**
 * Pages by time alone, so that the cluster keeps no state between searches: a full page loses its last step,
 * which the next window starts with.
 */
export async function* walk<T extends { time: number }>(
  range: TimeRange,
  stride: Stride,
  paging: Paging<T>,
): AsyncGenerator<Batch<T>> {
  for (let start = range.start; start < range.end;) {
    const window = stride.window(start, range.end);
    const { items, fill, tookMs, earliest, latest } = await paging
      .fetch(window)
      .catch((error) => stride.fail(window, error));
    const floor = intervalStart(start, stride.step);
    // A document with several times also shows up outside the window.
    const before = (end: number, all: T[]): T[] => all.filter(({ time }) => time >= floor && time < end);
    const end = fill < 1 ? window.end : Math.min(items[items.length - 1].time, window.end);
    if (end > start) {
      stride.fit(end - start, fill, tookMs);
      yield {
        items: before(end, items),
        completeUntil: end,
        earliest,
        latest: fill < 1 ? latest : undefined,
      };
      start = end;
      continue;
    }
    const step = { start, end: Math.min(stride.stepEnd(start), range.end) };
    if (stride.step > 1) stride.shrink(step);
    for await (const more of paging.overflow(step, items))
      yield { items: before(step.end, more), completeUntil: start, earliest };
    yield {
      items: [],
      completeUntil: step.end,
      latest: latest === undefined ? undefined : Math.min(latest, step.end - 1),
    };
    start = step.end;
  }
}
