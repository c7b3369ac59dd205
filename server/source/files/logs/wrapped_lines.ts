/** Log lines that a runtime or a store has wrapped in rows: Docker, journald, Loki, CloudWatch, Splunk. */
import type { JsonObject } from '../../../../common/json';
import { MAX_LINE_LENGTH } from '../decode';
import { mostly, type Entry } from '../layout';
import { fieldsLike } from './fields';
import { continuesTrace, gistOf, isOfTrace } from './traces';

const WRAPPED = ['log', 'line', 'Line', '_raw', 'message', 'MESSAGE', '@message', 'textPayload'];

type Unwrap = (batches: AsyncIterable<Entry[]>) => AsyncIterable<Entry[]>;

/** Gives rows like those of `sample` the fields within their lines, and joins the rows of a stack trace. */
export function unwrapperFor(sample: JsonObject[]): Unwrap {
  const key = WRAPPED.find((name) => mostly(sample, (row) => typeof row[name] === 'string'));
  if (key === undefined) return (batches) => batches;
  const lineOf = (row: JsonObject | undefined): string => (typeof row?.[key] === 'string' ? row[key] : '');
  const fields = fieldsLike(sample.map(lineOf).filter((line) => line !== '' && !isOfTrace(line)));
  // Where the rows have fields of their own, the message is only a message.
  const isBare = !sample.some((row) =>
    Object.keys(row).some((name) => /^(?:log\.?)?level|^severity|^status$/i.test(name)),
  );

  function withFields({ document, ...entry }: Entry): Entry {
    const inner = fields?.read(lineOf(document)) ?? {};
    if (typeof inner[key as string] === 'string') inner.msg ??= inner[key as string];
    // The wrapper's time is the one that every row has.
    const own = Object.entries(inner).filter(([name]) => !/^(?:@?timestamp|time|ts)$/.test(name));
    return { ...entry, document: { ...Object.fromEntries(own), ...document } };
  }

  return async function* unwrap(batches) {
    let open: Entry | undefined;
    let [whole, gist] = ['', ''];
    const closed = (entry: Entry): Entry => (entry.document && fields && isBare ? withFields(entry) : entry);
    for await (const batch of batches) {
      const entries: Entry[] = [];
      for (const entry of batch) {
        const text = lineOf(entry.document).trimEnd();
        if (open && isBare && gist && whole.length < MAX_LINE_LENGTH && continuesTrace(text, gist)) {
          [whole, gist] = [`${whole}\n${text}`, gistOf(gist, text)];
          open = { ...open, document: { ...open.document, [key]: whole } };
          continue;
        }
        whole = gist = text;
        if (open) entries.push(closed(open));
        open = entry;
      }
      yield entries;
    }
    if (open) yield [closed(open)];
  };
}
