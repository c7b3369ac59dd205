import { isObject, isTooDeep } from '../../../common/json';
import { LIMITS } from '../../../common/limits';
import { formatCount } from '../../../common/wording';
import { MAX_LINE_LENGTH } from './decode';
import type { Entry, Layout, TextReader } from './layout';
import { quote } from './wording';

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

function entryOf(text: string, line: number): Entry {
  if (text.length >= MAX_LINE_LENGTH) {
    return { line, problem: `is longer than ${formatCount(MAX_LINE_LENGTH, 'character')}` };
  }
  const document = parsed(text) ?? parsed(withNonNumbersQuoted(text.trim().replace(/,$/, '')));
  if (!isObject(document)) return { line, problem: `is not a valid JSON object: ${quote(text)}` };
  if (isTooDeep(document, LIMITS.nesting)) {
    return { line, problem: `is nested more than ${LIMITS.nesting} levels deep` };
  }
  return { line, document };
}

/** Not blank, a comment, or the bracket of a list that has one object on each line. */
const holdsRow = (text: string): boolean => !/^(?:[[\]]?$|#|\/\/)/.test(text.trim());

async function* objectsByLine(reader: TextReader): AsyncGenerator<Entry[]> {
  let line = 0;
  for await (const lines of reader.lines()) {
    const before = line;
    line += lines.length;
    yield lines.flatMap((text, i) => (holdsRow(text) ? entryOf(text, before + i + 1) : []));
  }
}

/** The objects of a list, or those that follow each other, however they are spread over lines. */
async function* objectsByBraces(reader: TextReader): AsyncGenerator<Entry[]> {
  let [line, start, depth, quoted, escaped, open, stray] = [1, 1, 0, false, false, '', 0];
  for await (const piece of reader.pieces()) {
    const entries: Entry[] = [];
    let from = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      if (character === '\n') line++;
      if (depth === 0) {
        if (character === '{') [depth, from, start] = [1, at, line];
        else if (stray !== line && !/[\s,[\]]/.test(character)) {
          entries.push({ line: (stray = line), problem: 'has something other than JSON objects' });
        }
      } else if (escaped) escaped = false;
      else if (quoted) [escaped, quoted] = [character === '\\', character !== '"'];
      else if (character === '"') quoted = true;
      else if (character === '{') depth++;
      else if (character === '}' && --depth === 0) {
        entries.push(entryOf(open + piece.slice(from, at + 1), start));
        open = '';
      }
    }
    if (depth > 0 && open.length < MAX_LINE_LENGTH) open += piece.slice(from);
    yield entries;
  }
  if (depth > 0) yield [{ line: start, problem: 'starts a JSON object that does not end' }];
}

/** Undefined if the lines are not JSON, and the user does not say that they are. */
export function jsonLayout(head: string[], isKnown: boolean): Layout | undefined {
  const lines = head.filter(holdsRow);
  const mostlyObjects = lines.filter((line) => entryOf(line, 0).document).length > lines.length / 2;
  const text = head.join('').trimStart();
  const startsSo = /^(?:\[\s*)?\{\s*"/.test(text);
  if (!isKnown && !mostlyObjects && !startsSo) return undefined;
  const entries = startsSo && (text.startsWith('[') || !mostlyObjects) ? objectsByBraces : objectsByLine;
  return { format: 'ndjson', names: [], notes: [], entries };
}
