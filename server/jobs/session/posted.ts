import { intervalStart } from '../../../common/duration';
import { InputError, UserError } from '../../../common/errors';
import type { IntervalResult } from '../../../common/result';
import type { Row } from '../../../common/row';
import { movesTime, NO_DATA, type DataCounts, type FlushOptions } from '../../../common/run';
import { CheckpointError } from '../../engine/state/bytes';
import { addTokens } from '../../source/read/analyze';
import { DocumentReader } from '../../source/read/documents';
import { fieldsRead } from '../../source/needs';
import { postedDocuments } from '../../source/read/posted';
import type { QueuedRequest, Answer, Post } from '../../store/stored_run';
import { fromSource } from '../runs/faults';
import { giveWay } from '../threads/right_of_way';
import { countBucket, countTimes } from './counts';
import { settleResults } from './rescales';
import { learnUntil, scoreUntil } from './scoring';
import { checkpoint, type Work } from './work';

const ROWS_AT_ONCE = 10_000;
/** One wrong timestamp must not set off the scoring of centuries. */
const MOST_INTERVALS = 500_000;
const SUMMED = [
  'input_bytes',
  'input_record_count',
  'input_field_count',
  'processed_record_count',
  'processed_field_count',
  'invalid_date_count',
  'missing_field_count',
  'out_of_order_timestamp_count',
] as const;

/** Closes the intervals that end by a time: with their results written, or in a replay without. */
type Close = (until: number) => Promise<void>;

function requireReach(
  { model }: Work,
  from: number | undefined,
  to: number,
  field: string,
  fix: string,
): void {
  if (from === undefined || to - from <= MOST_INTERVALS * model.conditions.config.interval_ms) return;
  const span = `from ${new Date(from).toISOString()} over more than ${MOST_INTERVALS.toLocaleString('en-US')} intervals`;
  throw new InputError(field, `reaches ${span}; ${fix}`);
}

/** The rows of an upload that are in time. It changes nothing, so bad input is refused whole. */
async function readUpload(work: Work, upload: string, counts: DataCounts): Promise<Row[]> {
  const { engine, marks, conditions } = work.model;
  const { interval_ms, latency_ms } = conditions.config;
  const [bytes] = await work.store.blobs.get([upload]);
  if (!bytes) throw new CheckpointError('posted documents are missing from it');
  const reader = new DocumentReader(conditions.config);
  const rows: Row[] = [];
  let [earliest, latest] = [Infinity, -Infinity];
  for (const document of postedDocuments(bytes)) {
    const row = reader.row(document);
    if (reader.counts.documents % ROWS_AT_ONCE === 0) await giveWay();
    if (!row) continue;
    const open = intervalStart(Math.max(latest, marks.latest ?? -Infinity) - latency_ms, interval_ms);
    if (row.time < Math.max(open, engine.cursor ?? -Infinity)) {
      counts.out_of_order_timestamp_count++;
      continue;
    }
    rows.push(row);
    [earliest, latest] = [Math.min(earliest, row.time), Math.max(latest, row.time)];
  }
  if (rows.length > 0) {
    const from = engine.cursor ?? marks.earliest ?? earliest;
    requireReach(
      work,
      from,
      latest,
      'body',
      'check the times and their format, or skip the gap with a flush',
    );
    countTimes(counts, earliest, latest);
  }
  const { documents, fields, invalidDates, missingFields } = reader.counts;
  Object.assign(counts, {
    input_bytes: bytes.length,
    input_record_count: documents,
    input_field_count: fields,
    processed_record_count: rows.length,
    processed_field_count: Math.max(
      0,
      rows.length * (fieldsRead(conditions.config).length - 1) - missingFields,
    ),
    invalid_date_count: invalidDates,
    missing_field_count: missingFields,
  } satisfies Partial<DataCounts>);
  await fromSource(addTokens(work.source, conditions.config, rows));
  return rows;
}

async function addRows({ model }: Work, rows: Row[], { reset }: Post, close: Close): Promise<void> {
  const { engine, marks, conditions } = model;
  const { interval_ms, latency_ms } = conditions.config;
  if (reset) engine.discard(reset.from, reset.to);
  for (let at = 0; at < rows.length; at += ROWS_AT_ONCE) {
    const some = rows.slice(at, at + ROWS_AT_ONCE);
    const times = some.map(({ time }) => time);
    const earliest = (marks.earliest = Math.min(marks.earliest ?? Infinity, ...times));
    marks.latest = Math.max(marks.latest ?? -Infinity, ...times);
    engine.add(some);
    // The first advance fixes where the model starts, so it waits until no earlier document can come.
    const until = intervalStart(marks.latest - latency_ms, interval_ms);
    if (until > (engine.cursor ?? earliest)) await close(until);
  }
}

/** Where the intervals that hold posted documents end. */
export function endOfRows({ model: { marks, conditions } }: Work): number {
  const { interval_ms } = conditions.config;
  return intervalStart(marks.latest ?? -Infinity, interval_ms) + interval_ms;
}

async function moveTime(work: Work, { advance_time, skip_time }: FlushOptions, close: Close): Promise<void> {
  const { engine, marks } = work.model;
  if (advance_time !== undefined) await close(advance_time);
  if (skip_time === undefined) return;
  if (marks.latest !== undefined) await close(Math.min(skip_time, endOfRows(work)));
  engine.skip(skip_time);
}

/** Does again what a request that changed the model did. */
export async function replayRequest(work: Work, { request }: QueuedRequest): Promise<void> {
  const close: Close = (until) => learnUntil(work.model, until);
  if (request.type === 'flush') await moveTime(work, request.options, close);
  if (request.type !== 'post') return;
  await addRows(work, await readUpload(work, request.upload, { ...NO_DATA }), request, close);
  work.model.consumed(request.upload);
}

/** Runs `change`, which may close intervals, and writes what comes of it. */
async function writing(
  work: Work,
  change: (close: Close) => Promise<void>,
  counts?: DataCounts,
): Promise<void> {
  const { model, progress, sink } = work;
  const began = performance.now();
  const before = model.engine.cursor;
  if (progress.checkpoint?.input !== 'letters') await checkpoint(work, 'letters');
  else if (progress.settled_counts) await sink.deleteAfter(before ?? model.marks.earliest ?? Infinity);
  [progress.counts, progress.settled_counts] = [progress.settled_counts ?? progress.counts, undefined];
  const each = ({ bucket }: IntervalResult): void => counts && countBucket(counts, bucket);
  await change((until) => scoreUntil(work, until, { tellAfter: -Infinity, each }));
  sink.addCategories(model.engine.takeCategories());
  await sink.drain();
  const { cursor } = model.engine;
  if (cursor !== undefined && cursor !== before) await sink.sweepInterim(cursor);
  model.workMs += performance.now() - began;
  progress.timing.processing_ms += Math.round(performance.now() - began);
}

export async function closeOpenIntervals(work: Work): Promise<void> {
  await writing(work, async (close) =>
    work.model.marks.latest === undefined ? undefined : close(endOfRows(work)),
  );
}

export async function post(work: Work, request: Post): Promise<Answer> {
  const counts = { ...NO_DATA };
  const rows = await readUpload(work, request.upload, counts);
  await writing(
    work,
    (close) => {
      const totals = work.progress.counts;
      for (const name of SUMMED) totals[name] += counts[name];
      countTimes(totals, counts.earliest_record_timestamp, counts.latest_record_timestamp);
      return addRows(work, rows, request, close);
    },
    counts,
  );
  work.model.consumed(request.upload);
  return { counts };
}

export async function flush(work: Work, options: FlushOptions): Promise<Answer> {
  const { model, sink, progress } = work;
  if (movesTime(options)) {
    const from = model.engine.cursor ?? model.marks.earliest;
    requireReach(
      work,
      from,
      options.advance_time ?? -Infinity,
      'advance_time',
      'use skip_time for so long a gap',
    );
    await writing(work, (close) => moveTime(work, options, close));
  }
  if (options.calc_interim && model.marks.latest !== undefined && !progress.settled_counts) {
    const { start = -Infinity, end = Infinity } = options;
    const results = await model.guarded(model.engine.interim(Math.min(end, endOfRows(work))));
    await sink.writeInterim(results.filter(({ bucket }) => bucket.data_end_time > start));
  }
  await settleResults(work);
  return { cursor: progress.settled_counts ? progress.cursor : model.engine.cursor };
}

/** A request that the user got wrong is answered with a refusal; any other error fails the step. */
export function refusalOf(error: unknown): Answer {
  if (!(error instanceof UserError) || error.status >= 500) throw error;
  return { refusal: { message: error.message, status: error.status, type: error.type } };
}
