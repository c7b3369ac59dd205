import { isAscii } from 'buffer';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { analyse } from 'chardet';
import { encodingExists, getDecoder } from 'iconv-lite';
import { InputError, messageOf } from '../../../common/errors';
import type { Say } from '../../../common/file_options';
import { Spool } from './spool';

/** A path, a file's bytes, a stream of them, or a stream that can be started again. */
export type FileInput =
  string | Uint8Array | AsyncIterable<Uint8Array> | Spool | { again(): AsyncIterable<Uint8Array> };

export interface DecodeOptions {
  /** Detected if not given. */
  encoding?: string;
  /** Told when the encoding is a guess, or does not fit every byte. */
  say?: Say;
}

/** In UTF-16 code units. `readLines` drops the rest of a longer line. */
export const MAX_LINE_LENGTH = 2 ** 22;

const CHUNK_BYTES = 2 ** 16;
const MIN_CONFIDENCE = 50;
/** What follows the escape character in a colour code. */
const COLOUR = /^\[[\d;]*[mK]/;

const MARKS: Array<[hex: string, encoding: string]> = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];
const ARCHIVES: Array<[hex: string, kind: string]> = [
  ['1f8b', 'gzip'],
  ['504b0304', 'zip or Excel'],
  ['d0cf11e0', 'binary Excel'],
  ['28b52ffd', 'zstd'],
  ['fd377a58', 'xz'],
  ['50415231', 'Parquet'],
];

export async function* chunksOf(input: FileInput): AsyncGenerator<Uint8Array> {
  if (ArrayBuffer.isView(input)) {
    for (let at = 0; at < input.length; at += CHUNK_BYTES) yield input.subarray(at, at + CHUNK_BYTES);
  } else if (typeof input !== 'string') {
    yield* 'again' in input ? input.again() : input;
  } else {
    try {
      yield* createReadStream(input, { highWaterMark: CHUNK_BYTES });
    } catch (error) {
      throw new InputError('file', `cannot be read (${messageOf(error).split(',')[0]}); check the path`);
    }
  }
}

/** The same bytes in pieces of at least `CHUNK_BYTES`, but for the last. */
async function* samplesOf(input: FileInput): AsyncGenerator<Buffer> {
  let [pending, size]: [Uint8Array[], number] = [[], 0];
  for await (const chunk of chunksOf(input)) {
    pending.push(chunk);
    size += chunk.length;
    if (size < CHUNK_BYTES) continue;
    yield Buffer.concat(pending);
    [pending, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(pending);
}

async function isRereadable(input: FileInput): Promise<boolean> {
  if (typeof input === 'string') return (await stat(input).catch(() => undefined))?.isFile() ?? false;
  return ArrayBuffer.isView(input) || input instanceof Spool || 'again' in input;
}

/** The same input in a form that can be read more than once, which a stream or a named pipe cannot. */
export async function rereadable(input: FileInput): Promise<FileInput> {
  if (await isRereadable(input)) return input;
  const spool = new Spool();
  for await (const sample of samplesOf(input)) spool.add(sample);
  return spool;
}

/** The first 64 KB or more of an input, and all of it. */
export async function peek(input: FileInput): Promise<[start: Buffer, whole: FileInput]> {
  const samples = samplesOf(input);
  const start: Buffer = (await samples.next()).value ?? Buffer.alloc(0);
  if (await isRereadable(input)) {
    await samples.return(undefined);
    return [start, input];
  }
  async function* whole(): AsyncGenerator<Uint8Array> {
    yield start;
    yield* samples;
  }
  return [start, whole()];
}

/** The encoding that the start of a file shows by a byte-order mark, or by the zero bytes of UTF-16. */
function evidentEncoding(start: Buffer): string | undefined {
  const hex = start.toString('hex', 0, 4);
  const isTar = /^ustar[\0 ]/.test(start.toString('latin1', 257, 263));
  const archive = isTar ? 'tar' : ARCHIVES.find(([magic]) => hex.startsWith(magic))?.[1];
  if (archive) throw new InputError('file', `is a ${archive} file; unpack it or save it as text first`);
  const marked = MARKS.find(([mark]) => hex.startsWith(mark));
  if (marked) return marked[1];
  const sample = start.subarray(0, 1024);
  const [even, odd] = [0, 1].map(
    (parity) => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length,
  );
  if (Math.abs(even - odd) <= sample.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** UTF-8 if that reads more characters than it breaks: a log may hold a few stray bytes. */
function isUtf8(sample: Buffer): boolean {
  const text = new TextDecoder().decode(sample, { stream: true });
  const unusual = text.replace(/\p{ASCII}+/gu, '');
  const broken = unusual.split('\ufffd').length - 1;
  return unusual !== '' && broken <= unusual.length / 2;
}

/** Short samples cannot tell the Latin code pages apart, so Windows-1252 stands for all of them. */
function legacyEncoding(sample: Buffer): string {
  const [best] = analyse(sample);
  const trusted = best && best.confidence >= MIN_CONFIDENCE && encodingExists(best.name);
  return trusted && !/^(?:UTF|ASCII|ISO-8859-[129]$|windows-125[024])/.test(best.name)
    ? best.name
    : 'windows-1252';
}

/** The text of a file, in pieces, without its byte-order mark. */
export async function* readText(
  input: FileInput,
  { encoding, say }: DecodeOptions = {},
): AsyncGenerator<string> {
  if (encoding !== undefined && !encodingExists(encoding)) {
    throw new InputError(
      'encoding',
      `"${encoding}" is not known; use a name such as utf-8, utf-16le or windows-1252`,
    );
  }
  let decoder: ReturnType<typeof getDecoder> | undefined;
  let first = true;
  // The first piece that is not ASCII waits for the next, so that a character cut in two cannot decide.
  let held: Buffer | undefined;
  const decoderFor = (sample: Buffer): ReturnType<typeof getDecoder> => {
    if (isUtf8(sample)) return getDecoder('utf-8');
    const guess = legacyEncoding(sample);
    const text = `The file is not UTF-8, and is read as ${guess}. If that is wrong, set \`encoding\`.`;
    say?.({ option: 'encoding', text });
    return getDecoder(guess);
  };
  for await (const sample of samplesOf(input)) {
    const known = first ? (encoding ?? evidentEncoding(sample)) : undefined;
    if (known) decoder = getDecoder(known as Parameters<typeof getDecoder>[0]);
    first = false;
    if (decoder) {
      yield decoder.write(sample);
    } else if (held) {
      const both = Buffer.concat([held, sample]);
      decoder = decoderFor(both);
      yield decoder.write(both);
    } else if (isAscii(sample)) {
      // ASCII reads the same in every candidate, so the choice waits for a byte that tells them apart.
      yield sample.toString('latin1');
    } else {
      held = sample;
    }
  }
  if (held && !decoder) yield (decoder = decoderFor(held)).write(held);
  yield decoder?.end() ?? '';
}

/** Without its ending, the colour codes of a log that was written for a terminal, and the zeros of padding. */
function bare(line: string): string {
  const text = line.endsWith('\r') ? line.slice(0, -1) : line;
  if (!text.includes('\x1b') && !text.includes('\0')) return text;
  const [start, ...escaped] = text.replaceAll('\0', '').split('\x1b');
  return (
    start + escaped.map((rest) => (COLOUR.test(rest) ? rest.replace(COLOUR, '') : `\x1b${rest}`)).join('')
  );
}

/** The lines of a file, in batches. A lone CR ends a line only in a file that starts without LF. */
export async function* readLines(input: FileInput, options: DecodeOptions = {}): AsyncGenerator<string[]> {
  let ending: string | undefined;
  let [open, count, damaged] = ['', 0, false];
  for await (const text of readText(input, options)) {
    ending ??= text.includes('\n') ? '\n' : /\r./s.test(text) ? '\r' : undefined;
    const lines = text.split(ending ?? '\n');
    if (!damaged && text.includes('\ufffd')) {
      damaged = true;
      const line = count + 1 + lines.findIndex((each) => each.includes('\ufffd'));
      const problem = `Line ${line} is the first with a byte that is no character, which is read as \ufffd`;
      options.say?.({ option: 'encoding', text: `${problem}. If letters are lost, set \`encoding\`.` });
    }
    lines[0] = open.length < MAX_LINE_LENGTH ? (open + lines[0]).slice(0, MAX_LINE_LENGTH) : open;
    open = lines.pop() ?? '';
    count += lines.length;
    if (lines.length > 0) yield lines.map(bare);
  }
  if (open !== '') yield [bare(open)];
}
