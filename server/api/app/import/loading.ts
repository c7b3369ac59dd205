import { setTimeout as sleep } from 'node:timers/promises';
import type { Imported, Inspection } from '../../../../common/app/import';
import { hasStatus, type Cluster } from '../../../../common/cluster';
import { InputError } from '../../../../common/errors';
import type { FileOptions, Note } from '../../../../common/file_options';
import { LIMITS } from '../../../../common/limits';
import { openFile, type DataFile } from '../../../source/files/data_file';
import { createIndex, deleteIndex, refreshIndex, writeDocuments, type Refusal } from '../filling';
import { documentOf, importColumns, mappingsOf } from './columns';

const HEAD_ROWS = 8;
const LONGEST_CELL = 300;
/** In characters: small enough that sending one is no pause for the host. */
const BULK_SIZE = 500_000;
/** A file is to cost the host no more, packed or as one JSON reply, than the largest plain one. */
const SIZES = { unpackedBytes: LIMITS.dataBodyBytes, longestEnvelope: 2 ** 25 };
const BUSY = 429;
const ATTEMPTS = 6;

type Batch = Array<[line: number, source: string]>;

export async function inspectFile(bytes: Buffer, options: FileOptions): Promise<Inspection> {
  const notes: Note[] = [];
  const file = await openFile(bytes, { ...options, ...SIZES, onNote: (note) => notes.push(note) });
  const columns = importColumns(file.columns);
  const cell = (value: unknown): unknown =>
    typeof value === 'string' ? value.slice(0, LONGEST_CELL) : (value ?? null);
  const head: unknown[][] = [];
  for await (const records of file.records()) {
    head.push(
      ...records
        .slice(0, HEAD_ROWS - head.length)
        .map(({ fields }) => columns.map(({ name }) => cell(fields[name]))),
    );
    // What is left out is known only at the end.
    if (head.length === HEAD_ROWS && !options.skip_unreadable) break;
  }
  return {
    format: file.format,
    kind: file.kind,
    delimiter: file.delimiter,
    time_field: file.timeField,
    rows: file.rows,
    columns,
    head,
    notes,
  };
}

/** Waits for a cluster that is too busy. Gives the lines that it refuses for good. */
async function write(cluster: Cluster, index: string, batch: Batch): Promise<Refusal[]> {
  for (let attempt = 1; ; attempt++) {
    const refusals = await writeDocuments(cluster, index, batch).catch((error) => {
      if (attempt < ATTEMPTS && hasStatus(error, BUSY)) return undefined;
      throw error;
    });
    if (refusals && (attempt === ATTEMPTS || refusals.every(({ status }) => status !== BUSY)))
      return refusals;
    await sleep(100 * 2 ** attempt);
  }
}

async function* batchesOf(file: DataFile): AsyncGenerator<Batch> {
  const columns = importColumns(file.columns);
  let [batch, size] = [[] as Batch, 0];
  for await (const records of file.records()) {
    for (const { line, fields } of records) {
      const source = JSON.stringify(documentOf(columns, fields));
      batch.push([line, source]);
      if ((size += source.length) < BULK_SIZE) continue;
      yield batch;
      [batch, size] = [[], 0];
    }
  }
  yield batch;
}

/** Into a new index only, which is taken away again unless all goes well. */
export async function importFile(
  cluster: Cluster,
  index: string,
  bytes: Buffer,
  options: FileOptions,
): Promise<Imported> {
  const file = await openFile(bytes, { ...options, ...SIZES });
  const columns = importColumns(file.columns);
  if (!(await createIndex(cluster, index, mappingsOf(columns))))
    throw new InputError('index', `${index} exists already; choose another name`);
  let documents = 0;
  const batches = batchesOf(file);
  const drain = async (): Promise<void> => {
    // Leaving this loop ends the generator, and so the other writer too.
    for await (const batch of batches) {
      const refusals = await write(cluster, index, batch);
      const fatal = refusals.find(({ status }) => status !== 400 || !options.skip_unreadable);
      if (fatal)
        throw new InputError(
          'file',
          `OpenSearch refused line ${fatal.line}, so nothing was imported: ${fatal.reason}`,
        );
      documents += batch.length - refusals.length;
    }
  };
  try {
    // Two writers, so that reading overlaps indexing. Both must end first: a late write would make the index again.
    const failure = (await Promise.allSettled([drain(), drain()])).find(
      (outcome) => outcome.status === 'rejected',
    );
    if (failure) throw failure.reason;
    await refreshIndex(cluster, index);
  } catch (error) {
    await deleteIndex(cluster, index).catch(() => undefined);
    throw error;
  }
  const time_field = columns.find(({ name }) => name === file.timeField)?.field ?? file.timeField;
  return { index, time_field, documents, left_out: Math.max(0, file.rows - documents) };
}
