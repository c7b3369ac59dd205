import { formatCount } from '../../../common/wording';
import { timeFinder } from '../../../common/time/date_spellings';
import { MAX_LINE_LENGTH } from './decode';
import type { Entry, Layout } from './layout';
import { quote } from './wording';

/** The line without its time, and without the brackets or the separator that go with the time. */
function messageOf(line: string, { index, 0: time }: RegExpExecArray): string {
  let [before, after] = [line.slice(0, index), line.slice(index + time.length)];
  if (['[]', '()', '""'].includes(before.slice(-1) + after[0])) {
    [before, after] = [before.slice(0, -1), after.slice(1)];
  }
  return `${before.trim()} ${after.replace(/^\s*(?:[|:;,]|- )?/, '').trim()}`.trim();
}

/** A line with a time starts an entry, and the lines without one, such as a stack trace's, go on with it. */
export function logLayout(head: string[]): Layout | undefined {
  const findTime = timeFinder(head.filter((line) => !/^\s/.test(line)));
  if (!findTime) return undefined;
  const timeIn = (line: string): RegExpExecArray | undefined => {
    const match = findTime(line);
    return match && (!/^\s/.test(line) || line.slice(0, match.index).trim() === '') ? match : undefined;
  };
  const first = head.findIndex(timeIn);
  const above = head.slice(0, first).filter((line) => line.trim() !== '');
  const title = `The log starts on line ${first + 1}, below ${formatCount(above.length, 'line')} without a time`;
  return {
    format: 'log',
    names: ['timestamp', 'message'],
    notes: above.length > 0 ? [{ text: `${title}: ${quote(above[0])}.` }] : [],
    async *entries(reader) {
      let line = 0;
      let open: { line: number; document: { timestamp: string; message: string } } | undefined;
      for await (const lines of reader.lines()) {
        const entries: Entry[] = [];
        for (const text of lines) {
          line++;
          const time = timeIn(text);
          if (time) {
            if (open) entries.push(open);
            open = { line, document: { timestamp: time[0], message: messageOf(text, time) } };
          } else if (open && text.trim() !== '' && open.document.message.length < MAX_LINE_LENGTH) {
            open.document.message += `\n${text.trimEnd()}`;
          }
        }
        yield entries;
      }
      if (open) yield [open];
    },
  };
}
