import type { TimeRange } from '../../../common/advice';
import type { Page, RowReader } from '../../source/read/read';
import { fromSource } from '../runs/faults';
import type { Model } from './model';
import { learnUntil } from './scoring';

export type Pages = Pick<RowReader, 'read'>;

/**
 * Adds the rows from the model's cursor to `end`, and yields after each page. Rows of intervals that are
 * still open afterwards are thrown away, to be read again, so a failed search leaves no half-filled interval.
 */
export async function* pagesInto(model: Model, reader: Pages, end: number): AsyncGenerator<Page> {
  const range: TimeRange = {
    start: Math.max(model.engine.cursor ?? end, model.marks.notBefore ?? -Infinity),
    end,
  };
  if (range.start >= range.end) return;
  const pages = reader.read(range);
  try {
    for (let next = await fromSource(pages.next()); !next.done; next = await fromSource(pages.next())) {
      model.engine.add(next.value.rows);
      yield next.value;
    }
  } finally {
    if (!model.broken) model.engine.discard();
    await pages.return(undefined);
  }
}

/** Teaches the model the source up to `end` without writing anything. */
export async function replaySource(model: Model, reader: Pages, end: number): Promise<void> {
  for await (const page of pagesInto(model, reader, end)) await learnUntil(model, page.completeUntil);
}
