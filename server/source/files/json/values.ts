/** The JSON values of a file, with the lines that they start on. */
import { isTooDeep, type JsonObject } from '../../../../common/json';
import { LIMITS } from '../../../../common/limits';
import { formatCount } from '../../../../common/wording';
import { MAX_LINE_LENGTH } from '../decode';
import type { TextReader } from '../layout';
import { tidyName } from '../names';
import { quote } from '../wording';

export interface Value {
  line: number;
  /** In characters. */
  length?: number;
  value?: JsonObject | unknown[];
  problem?: string;
}

const PADDED_KEY = /[{,]\s*"(?:\s|\\u00a0)|(?:\s|\\u00a0)"\s*:/;

function withTidyKeys(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(withTidyKeys);
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [tidyName(key) || key, withTidyKeys(inner)]),
  );
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Python writes NaN and Infinity bare, which JSON does not allow. */
function withNonNumbersQuoted(text: string): string {
  let quoted = false;
  return text.replace(/\\.|"|(-?Infinity|NaN)/g, (piece, word?: string) => {
    if (piece === '"') quoted = !quoted;
    return word && !quoted ? `"${word}"` : piece;
  });
}

export const tooLong = (line: number, longest: number): Value => ({
  line,
  problem: `is longer than ${formatCount(longest, 'character')}`,
});

export function valueOf(text: string, line: number, longest: number = MAX_LINE_LENGTH): Value {
  if (text.length >= longest) return tooLong(line, longest);
  const value = parsed(text) ?? parsed(withNonNumbersQuoted(text.trim().replace(/,$/, '')));
  if (typeof value !== 'object' || value === null)
    return { line, problem: `is not a valid JSON object: ${quote(text)}` };
  if (isTooDeep(value, LIMITS.nesting))
    return { line, problem: `is nested more than ${LIMITS.nesting} levels deep` };
  return {
    line,
    length: text.length,
    value: (PADDED_KEY.test(text) ? withTidyKeys(value) : value) as Value['value'],
  };
}

/** Not blank, a comment, or the bracket of a list that has one object on each line. */
export const holdsValue = (text: string): boolean => !/^(?:[[\]]?$|#|\/\/)/.test(text.trim());

export async function* valuesByLine(reader: TextReader): AsyncGenerator<Value[]> {
  let line = 0;
  for await (const lines of reader.lines()) {
    yield lines.flatMap((text) => (++line && holdsValue(text) ? valueOf(text, line) : []));
  }
}

/** The objects of a list, or those that follow each other, however they are spread over lines. With `[]`, whole lists. */
export async function* valuesByBrackets(
  reader: TextReader,
  [opening, closing]: string,
  longest: number,
): AsyncGenerator<Value[]> {
  let [line, start, depth, quoted, escaped, open, stray] = [1, 1, 0, false, false, '', 0];
  for await (const piece of reader.pieces()) {
    const values: Value[] = [];
    let from = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      if (character === '\n') line++;
      if (depth === 0) {
        if (character === opening) [depth, from, start] = [1, at, line];
        else if (stray !== line && !/[\s,[\]]/.test(character)) {
          values.push({ line: (stray = line), problem: 'has something other than JSON objects' });
        }
      } else if (escaped) escaped = false;
      else if (quoted) [escaped, quoted] = [character === '\\', character !== '"'];
      else if (character === '"') quoted = true;
      else if (character === opening) depth++;
      else if (character === closing && --depth === 0) {
        values.push(valueOf(open + piece.slice(from, at + 1), start, longest));
        open = '';
      }
    }
    if (depth > 0 && open.length < longest) open += piece.slice(from);
    yield values;
  }
  if (depth > 0) yield [{ line: start, problem: 'starts a JSON object that does not end' }];
}
