/** Opens gzip files, workbooks and zip files, within a limit on what they unpack to. */
import { Readable, pipeline } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { Unzip, UnzipInflate } from 'fflate';
import { MEGABYTE } from '../../../common/byte_size';
import { InputError, messageOf } from '../../../common/errors';
import type { Say } from '../../../common/file_options';
import { formatWhole } from '../../../common/wording';
import { chunksOf, peek, rereadable, type FileInput } from './decode';
import { isWorkbook, sheetAsCsv } from './tables/workbook';

/** A gzip file is streamed. A zip file, as a workbook is one, is held in memory. */
export const UNPACKED_BYTES = { gzip: 1024 * MEGABYTE, zip: 100 * MEGABYTE };
/** Deflate packs at most 1,032 bytes into one, so no step unpacks more than 8 MB. */
const ZIP_STEP = 2 ** 13;
const MOST_PARTS = 10_000;

export interface UnpackOptions {
  sheet?: string;
  /** Lowers the limits of `UNPACKED_BYTES`. */
  unpackedBytes?: number;
  say?: Say;
}

const tooLarge = (limit: number, remedy: string): InputError =>
  new InputError('file', `unpacks to more than ${formatWhole(limit / MEGABYTE)} MB; ${remedy}`);

function damaged(kind: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError('file', `is a damaged ${kind} file (${messageOf(error)}); copy or export it again`);
}

async function* gunzipped(source: FileInput): AsyncGenerator<Buffer> {
  try {
    // An error in either stream reaches the reader of the last.
    yield* pipeline(Readable.from(chunksOf(source)), createGunzip({ chunkSize: 2 ** 16 }), () => {});
  } catch (error) {
    throw damaged('gzip', error);
  }
}

async function gzipContent(input: FileInput, limit: number): Promise<FileInput> {
  const source = await rereadable(input);
  // Counting is many times faster than reading, so the limit and any damage show before the work starts.
  let size = 0;
  for await (const piece of gunzipped(source)) {
    if ((size += piece.length) > limit) throw tooLarge(limit, 'unpack or split it first');
  }
  return { again: () => gunzipped(source) };
}

/** Counts the bytes as they come, since the sizes that a zip file states may be wrong. */
async function zipParts(input: FileInput, limit: number): Promise<Map<string, Buffer>> {
  const parts = new Map<string, Buffer>();
  let [size, count, unfinished] = [0, 0, 0];
  const refusal = tooLarge(limit, 'save the part that you need as CSV');
  const zip = new Unzip((part) => {
    if (++count > MOST_PARTS)
      throw new InputError('file', `has over ${formatWhole(MOST_PARTS)} parts; unpack it`);
    if (/\/$|^__MACOSX\/|^xl\/media\//.test(part.name)) return;
    if (size + (part.originalSize ?? 0) > limit) throw refusal;
    const pieces: Uint8Array[] = [];
    unfinished++;
    part.ondata = (error, piece, isLast) => {
      if (error) throw error;
      if ((size += piece.length) > limit) throw refusal;
      pieces.push(piece);
      if (!isLast) return;
      unfinished--;
      parts.set(part.name, Buffer.concat(pieces));
    };
    part.start();
  });
  zip.register(UnzipInflate);
  try {
    for await (const chunk of chunksOf(input)) {
      for (let at = 0; at < chunk.length; at += ZIP_STEP) {
        zip.push(chunk.subarray(at, at + ZIP_STEP));
        await setImmediate();
      }
    }
    zip.push(new Uint8Array(), true);
    if (unfinished > 0) throw new Error('it ends early');
  } catch (error) {
    throw damaged('zip or Excel', error);
  }
  return parts;
}

/** The text in a file, which for a workbook is one sheet as CSV. A stream that needs no unpacking stays one. */
export async function unpacked(
  input: FileInput,
  { sheet, unpackedBytes = Infinity, say }: UnpackOptions = {},
): Promise<{ text: FileInput; isSheet: boolean }> {
  const [start, whole] = await peek(input);
  const magic = start.toString('hex', 0, 4);
  const parts =
    magic === '504b0304' ? await zipParts(whole, Math.min(unpackedBytes, UNPACKED_BYTES.zip)) : undefined;
  if (parts && isWorkbook(parts)) return { text: await sheetAsCsv(parts, sheet, say), isSheet: true };
  if (sheet !== undefined) throw new InputError('sheet', 'goes only with an .xlsx workbook; remove `sheet`');
  if (parts && parts.size !== 1) {
    throw new InputError(
      'file',
      'is a zip file, but no .xlsx workbook and not of one file; unpack it, or save it as CSV',
    );
  }
  if (parts) return { text: [...parts.values()][0], isSheet: false };
  const isGzip = magic.startsWith('1f8b');
  const text = isGzip ? await gzipContent(whole, Math.min(unpackedBytes, UNPACKED_BYTES.gzip)) : whole;
  return { text, isSheet: false };
}
