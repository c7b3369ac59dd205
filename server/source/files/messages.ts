/** The messages of a file, for sorting them into kinds. It needs no times, and a stream of lines is never held. */
import { InputError } from '../../../common/errors';
import { likeliest } from '../../../common/field_names';
import type { Say } from '../../../common/file_options';
import { isObject, type JsonObject } from '../../../common/json';
import { valuesAt } from '../read/documents';
import { once } from './data_file';
import { peek, rereadable, type FileInput } from './decode';
import { headOf, layoutOf, readerOf } from './formats';
import { holdsValue, valueOf } from './json/values';
import { mostly, type Layout, type TextReader } from './layout';
import { accessFields } from './logs/access';
import { afterTime, entryTimeFinder } from './logs/layout';
import { continuesTrace, gistOf, isOfTrace, startsCrash } from './logs/traces';
import { columnNamed } from './names';
import { unpacked } from './unpack';

export interface Message {
  line: number;
  /** Absent for a blank line, and for one that goes on with the message before. */
  text?: string;
  continues?: boolean;
  /** Of a request, whose line would read the same whether it succeeded or failed. */
  status?: string;
}

export interface MessageOptions {
  encoding?: string;
  sheet?: string;
  /** The column or key of the message. */
  field?: string;
  /** Each line is a message, whatever it holds. */
  lines?: boolean;
}

type Content = Pick<Message, 'text' | 'status'>;

const SAMPLE = 200;

const statusIn = (line: string): string | undefined => accessFields(line)?.status as string | undefined;

function leafNames(document: JsonObject, prefix: string = ''): string[] {
  return Object.entries(document).flatMap(([key, value]) =>
    isObject(value) ? leafNames(value, `${prefix}${key}.`) : prefix + key,
  );
}

/** Undefined if rows like these have neither a message nor the status of a request. */
function contentReader(
  sample: JsonObject[],
  field: string | undefined,
  say: Say,
): ((row: JsonObject) => Content) | undefined {
  const names = [...new Set(sample.flatMap((row) => leafNames(row)))];
  const first = (row: JsonObject, name?: string): string =>
    name === undefined ? '' : String(valuesAt(row, name)[0] ?? '');
  const usual = names.filter((name) => mostly(sample, (row) => first(row, name)));
  const named =
    field === undefined
      ? likeliest('message', usual)
      : columnNamed(
          names.map((name) => ({ name })),
          field,
          'field',
        ).name;
  const status = likeliest(
    'status',
    usual.filter((name) => mostly(sample, (row) => /^[1-5]\d\d$/.test(first(row, name)))),
  );
  const level = field === undefined ? likeliest('level', usual) : undefined;
  const parts =
    named === undefined
      ? usual.filter((name) => /method$|(?:path|uri|url|uri-stem)$/i.test(name))
      : [level, named];
  if (named === undefined && (status === undefined || parts.length === 0)) return undefined;
  if (field === undefined && named)
    say({
      option: 'field',
      text: `The message is taken from "${named}". To change that, set \`field\` or \`lines\`.`,
    });
  const wrapsRequests = mostly(sample, (row) => statusIn(first(row, named)));
  return (row) => ({
    text:
      named && !first(row, named)
        ? undefined
        : parts
            .map((name) => first(row, name))
            .filter(Boolean)
            .join(' ')
            .trimEnd(),
    status: first(row, status) || (wrapsRequests ? statusIn(first(row, named)) : undefined),
  });
}

/** Whether times start the entries of a log, and are not just mentioned in some of its sentences. */
function timesLead(head: string[], timeIn: NonNullable<ReturnType<typeof entryTimeFinder>>): boolean {
  const lines = head.filter((line) => /^\S/.test(line) && !isOfTrace(line));
  const prefixes = lines.flatMap((line) => {
    const time = timeIn(line);
    return time ? [line.slice(0, time.index)] : [];
  });
  if (lines.findIndex(timeIn) >= 10) return false;
  if (mostly(prefixes, (prefix) => prefix.length <= 1, 0.9)) return prefixes.length > lines.length / 20;
  const isProse = (prefix: string): boolean =>
    /[a-z]{2} [a-z]{2,}\b.* $|\b(?:at|on|since|until) $|(?<!\b(?:time|ts|t))[=:] ?$/.test(prefix);
  return prefixes.filter((prefix) => !isProse(prefix)).length > 0.8 * lines.length;
}

async function* byLine(
  reader: TextReader,
  judge: (text: string, entry: string) => Content & { own?: string; continues?: boolean },
): AsyncGenerator<Message[]> {
  let [line, entry] = [0, ''];
  for await (const lines of reader.lines()) {
    yield lines.map((text) => {
      line++;
      if (text.trim() === '') return { line };
      const { own = text, continues, ...content } = judge(text, entry);
      entry = continues ? gistOf(entry, own) : own;
      return continues ? { line, continues } : { line, ...content };
    });
  }
}

function ofLog(head: string[], reader: TextReader, isAccessLog: boolean): AsyncGenerator<Message[]> {
  const found = entryTimeFinder(head);
  const timeIn = found && timesLead(head, found) ? found : undefined;
  // Lines above the first time belong to no entry.
  let hasStarted = false;
  return byLine(reader, (text, entry) => {
    const time = timeIn?.(text);
    const own = time ? afterTime(text, time) : text;
    hasStarted ||= time !== undefined;
    const isLoose = hasStarted && !time && !startsCrash(own, entry);
    const continues = isLoose || (entry !== '' && continuesTrace(own, entry));
    return { text, own, continues, status: isAccessLog ? statusIn(text) : undefined };
  });
}

async function* byRow(
  layout: Layout,
  reader: TextReader,
  contentOf: (row: JsonObject) => Content,
  say: Say,
): AsyncGenerator<Message[]> {
  let next = 1;
  for await (const entries of layout.entries(reader, say)) {
    const messages: Message[] = [];
    for (const { line, document, problem } of entries) {
      if (!document) throw new InputError('lines', `line ${line} ${problem}; correct it, or set \`lines\``);
      while (next < line) messages.push({ line: next++ });
      next = line + 1;
      messages.push({ line, ...contentOf(document) });
    }
    yield messages;
  }
}

async function sampleOf(layout: Layout, reader: TextReader): Promise<JsonObject[]> {
  const sample: JsonObject[] = [];
  try {
    for await (const entries of layout.entries(reader, () => {})) {
      sample.push(...entries.slice(0, SAMPLE).flatMap(({ document }) => (document ? [document] : [])));
      if (sample.length >= SAMPLE) break;
    }
  } catch (error) {
    // The start of a file may end within a quote.
    if (!(error instanceof InputError)) throw error;
  }
  return sample;
}

/** In the order of the file: one for each line, or more where a line holds several rows. */
export async function messagesOf(
  input: FileInput,
  { encoding, sheet, field, lines }: MessageOptions,
  listener?: Say,
): Promise<AsyncIterable<Message[]>> {
  const say = once(listener);
  if (lines && field !== undefined) throw new InputError('field', 'does not go with `lines`; remove one');
  let [start, whole]: [FileInput, FileInput] = await peek((await unpacked(input, { sheet, say })).text);
  if (lines) return byLine(readerOf(whole, { encoding, say }), (text) => ({ text }));
  const head = await headOf(readerOf(start, { encoding }));
  const objects = head.filter(holdsValue).map((line) => valueOf(line, 0).value);
  const isNdjson = mostly(objects, isObject);
  // A reply shows its rows only when it is whole.
  if (!isNdjson && /^\s*[[{]\s*["{[]/.test(head.slice(0, 3).join('')))
    start = whole = await rereadable(whole);
  const [opening, reader] = [readerOf(start, { encoding }), readerOf(whole, { encoding, say })];
  const layout = await layoutOf(head, opening, {}).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });
  if (isNdjson && !layout?.kind) {
    const contentOf = contentReader(objects.filter(isObject), field, say);
    return byLine(reader, (text, entry) => {
      const { value } = valueOf(text, 0);
      const content = isObject(value) ? contentOf?.(value) : undefined;
      const own = content?.text ?? text;
      return { ...content, text: own, own, continues: entry !== '' && continuesTrace(own, entry) };
    });
  }
  const hasRows = layout && (layout.format !== 'log' || field !== undefined);
  const contentOf = hasRows ? contentReader(await sampleOf(layout, opening), field, say) : undefined;
  if (layout && contentOf) return byRow(layout, reader, contentOf, say);
  if (field !== undefined) throw new InputError('field', 'needs a file with columns or keys; remove `field`');
  return ofLog(head, reader, layout?.kind === 'an access log');
}
