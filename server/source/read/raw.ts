/** The plan that reads each document. */
import type { TimeRange } from '../../../common/advice';
import { ClusterError, type Hit } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import type { JsonObject } from '../../../common/json';
import type { Row } from '../../../common/row';
import { holdsLongs, speller, type Column } from './columns';
import { isKey } from '../needs';
import type { Reply, Searcher } from '../searcher';
import { FIRST_INTERVALS, PAGE_SIZE, Stride, walk, type Batch, type Fetched } from './stride';
import { dictionary, fieldWriter } from './values';

const SCROLL_LIFE = '5m';
/** Pages are smaller where they hold text, which may be long. */
const TEXT_PAGE_SIZE = 5000;

/** Sort values are then epoch milliseconds, also for date_nanos. */
export function timeSort(field: string, order: 'asc' | 'desc'): JsonObject[] {
  return [{ [field]: { order, numeric_type: 'date', unmapped_type: 'date' } }];
}

/** The most hits that an index gives, if the error is that more were asked for. Otherwise NaN. */
export function resultWindowOf(error: unknown): number {
  const message = error instanceof ClusterError ? error.message : '';
  return Number(/Result window is too large.*?\[(\d+)]/.exec(message)?.[1]) || NaN;
}

function fieldRequest(column: Column): JsonObject {
  if (column.from === 'derived') return { field: column.field };
  if (column.mapping?.kind === 'date') return { field: column.field, format: 'epoch_millis' };
  const asText =
    column.from === 'doc_values' &&
    (isKey(column.roles) || column.roles.has('condition')) &&
    holdsLongs(column);
  return { field: column.field, format: asText ? '0' : undefined };
}

function documentRequest(timeField: string, columns: Column[]): JsonObject {
  const from = (...origins: Array<Column['from']>): Column[] =>
    columns.filter((column) => origins.includes(column.from));
  // Two names may stand for one keyword sub-field, whose values would then come twice.
  const once = (some: Column[]): JsonObject[] => [
    ...new Map(some.map((column) => [column.field, fieldRequest(column)])).values(),
  ];
  const [fetched, scripted] = [from('source', 'derived'), from('script')];
  return {
    sort: timeSort(timeField, 'asc'),
    docvalue_fields: once(from('doc_values')),
    ...(fetched.length + scripted.length === 0 ? { stored_fields: '_none_' } : { _source: false }),
    ...(fetched.length > 0 && { fields: once(fetched) }),
    ...(scripted.length > 0 && {
      script_fields: Object.fromEntries(scripted.map(({ name, script }) => [name, script])),
    }),
  };
}

function rowMaker(columns: Column[]): (hit: Hit<unknown>) => Row {
  const readers = columns.map((column) => ({
    field: column.field,
    spell: speller(column),
    write: fieldWriter(column.name, column.roles, column.mapping?.types.includes('float')),
  }));
  return ({ sort, fields = {} }) => {
    const row: Row = { time: Number(sort?.[0]), count: 1, fields: dictionary() };
    for (const { field, spell, write } of readers) {
      const given = fields[field];
      if (!Array.isArray(given)) continue;
      const values = (given.includes(null) ? given.filter((value) => value !== null) : given).map(spell);
      if (values.length > 0) write(row, values);
    }
    return row;
  };
}

export function rawPlan(
  searcher: Searcher,
  { source, interval_ms: intervalMs }: DetectorConfig,
  columns: Column[],
): (range: TimeRange) => AsyncGenerator<Batch> {
  const body = documentRequest(source.time_field, columns);
  const rowOf = rowMaker(columns);
  const stride = new Stride(1, FIRST_INTERVALS * intervalMs, source.chunk_ms);
  let size = source.page_size ?? (columns.some(({ from }) => from === 'source') ? TEXT_PAGE_SIZE : PAGE_SIZE);

  async function fetch(range: TimeRange): Promise<Fetched<Row>> {
    try {
      const { hits, took } = await searcher.search({ ...body, size }, { range });
      const items = hits.hits.map(rowOf);
      return {
        items,
        fill: items.length / size,
        tookMs: took,
        earliest: items[0]?.time,
        latest: items.at(-1)?.time,
      };
    } catch (error) {
      const allowed = resultWindowOf(error);
      if (!(allowed < size)) throw error;
      size = allowed;
      return fetch(range);
    }
  }

  /** More documents share a millisecond than a page holds. */
  async function* overflow(range: TimeRange): AsyncGenerator<Row[]> {
    const { cluster } = searcher;
    let reply = await searcher.search({ ...body, size }, { range, scroll: SCROLL_LIFE });
    try {
      for (;;) {
        yield reply.hits.hits.map(rowOf);
        if (reply.hits.hits.length < size) return;
        const next = { scroll: SCROLL_LIFE, scroll_id: reply._scroll_id };
        reply = searcher.accept(
          await cluster.request<Reply>({ method: 'POST', path: '/_search/scroll', body: next }),
        );
      }
    } finally {
      // A scroll that cannot be closed expires.
      await cluster
        .request({ method: 'DELETE', path: '/_search/scroll', body: { scroll_id: reply._scroll_id } })
        .catch(() => undefined);
    }
  }

  return (range) => walk(range, stride, { fetch, overflow });
}
