import type { JsonObject } from '../../../../common/json';
import { timeFinder } from '../../../../common/time/date_spellings';
import { formatCount } from '../../../../common/wording';
import { MAX_LINE_LENGTH } from '../decode';
import { mostly, type Entry, type Layout } from '../layout';
import { quote } from '../wording';
import { fieldsLike } from './fields';
import { continuesTrace, gistOf, isOfTrace, startsCrash } from './traces';

/** What a container runtime puts between its time and the line that the program wrote. */
const STREAM = /^ std(?:out|err) [FP] /;
const TIME_KEYS = ['time', 'ts', 't', 'timestamp', '@timestamp'];

type Document = JsonObject & { timestamp: unknown; message: string };

/** The line without its time, and without the brackets or the separator that go with the time. */
function messageOf(line: string, { index, 0: time }: RegExpExecArray): string {
  let [before, after] = [line.slice(0, index), line.slice(index + time.length)];
  if (['[]', '()', '""'].includes(before.slice(-1) + after[0])) {
    [before, after] = [before.slice(0, -1), after.slice(1)];
  }
  return `${before.trim()} ${after
    .replace(STREAM, '')
    .replace(/^\s*(?:[|:;,]|- )?/, '')
    .trim()}`.trim();
}

/** Finds the time of a line that starts an entry, in the log that `head` starts. Undefined if that has no times. */
export function entryTimeFinder(head: string[]): ReturnType<typeof timeFinder> {
  const findTime = timeFinder(head.filter((line) => !/^\s/.test(line)));
  if (!findTime) return undefined;
  return (line) => {
    const match = findTime(line);
    return match && (!/^\s/.test(line) || line.slice(0, match.index).trim() === '') ? match : undefined;
  };
}

/** What the program wrote, where a runtime has put a time before each line, even those of a stack trace. */
export function afterTime(line: string, { index, 0: time }: RegExpExecArray): string {
  const rest = line.slice(index + time.length);
  return STREAM.test(rest) ? rest.replace(STREAM, '') : rest.slice(1);
}

/** A line with a time starts an entry, and the lines without one, such as a stack trace's, go on with it. */
export function logLayout(head: string[]): Layout | undefined {
  const written = head.filter((line) => line.trim() !== '');
  const timeIn = entryTimeFinder(head) ?? ((): undefined => undefined);
  const startsEntry = (line: string): boolean => {
    const time = timeIn(line);
    return time !== undefined && !isOfTrace(afterTime(line, time));
  };
  const pairs = fieldsLike(written);
  // Pairs come in any order, so their time may lie beyond the reach of `timeIn`.
  const timeKey = TIME_KEYS.find(
    (key) => pairs?.kind === 'logfmt' && mostly(written, (line) => pairs.read(line)[key]),
  );
  const fields = timeKey ? pairs : fieldsLike(head.filter(startsEntry));

  function documentOf(text: string, time: RegExpExecArray | undefined): Document | undefined {
    if (!time && !timeKey) return undefined;
    const { [timeKey ?? 'timestamp']: own, ...found } = fields?.read(text) ?? {};
    const timestamp = timeKey || fields?.kind ? (own ?? time?.[0]) : time?.[0];
    if (timestamp === undefined) return undefined;
    // A key of that name would be lost to the whole line.
    if (typeof found.message === 'string') found.msg ??= found.message;
    return { ...found, timestamp, message: time ? messageOf(text, time) : text.trim() };
  }

  const first = head.findIndex((line) => documentOf(line, timeIn(line)));
  if (first < 0) return undefined;
  const above = head.slice(0, first).filter((line) => line.trim() !== '');
  const title = `The log starts on line ${first + 1}, below ${formatCount(above.length, 'line')} without a time`;
  return {
    format: 'log',
    kind: fields?.kind,
    names: ['timestamp', 'message'],
    notes: above.length > 0 ? [{ text: `${title}: ${quote(above[0])}.` }] : [],
    async *entries(reader) {
      let [line, gist] = [0, ''];
      let open: { line: number; document: Document } | undefined;
      for await (const lines of reader.lines()) {
        const entries: Entry[] = [];
        for (const text of lines) {
          line++;
          const time = timeIn(text);
          const own = time ? afterTime(text, time) : text;
          const previous = open?.document;
          let document = previous && time && continuesTrace(own, gist) ? undefined : documentOf(text, time);
          if (!document && previous && startsCrash(own, gist)) {
            document = { timestamp: previous.timestamp, message: own.trimEnd() };
            if ('level' in previous) document.level = 'FATAL';
          }
          if (document) {
            if (open) entries.push(open);
            [open, gist] = [{ line, document }, document.message];
          } else if (previous && own.trim() !== '' && previous.message.length < MAX_LINE_LENGTH) {
            gist = gistOf(gist, own);
            previous.message += `\n${own.trimEnd()}`;
          }
        }
        yield entries;
      }
      if (open) yield [open];
    },
  };
}
