import type { MessageToken } from '../../../common/category';
import { ALPHANUMERIC, classAt, classOf, DASH, DIGIT, DOT, SLASH, UNSPACED } from './characters';

const COLON = 58;
const FORWARD_SLASH = 47;
const BACKSLASH = 92;

const HEXADECIMAL = /^[-.0-9a-f]+$/i;
const WORDS_OF_HEX_LETTERS = /^(?:add|added|bad|dead|feed|face|a|be|db)$/i;
const LOCATOR_REST = /[^\s"'`<>()[\]{}|\\]*/y;

function isHexadecimal(text: string, token: string, start: number, end: number): boolean {
  if ((token.charCodeAt(0) | 32) > 102 || (token.charCodeAt(token.length - 1) | 32) > 102) return false;
  if (!HEXADECIMAL.test(token)) return false;
  const inAddress =
    text[start - 1] === ':' || (text[end] === ':' && (classAt(text, end + 1) & ALPHANUMERIC) !== 0);
  return inAddress || !WORDS_OF_HEX_LETTERS.test(token);
}

/** Whether a line break before an indented line is spelled out here, as in a stack trace inside a JSON string. */
export const isEscapedLineBreak = (text: string, at: number): boolean =>
  text.startsWith('\\n\\t', at) || text.startsWith('\\n ', at);

/** Where the run of letters, digits and joining characters that starts at `start` ends. */
function runEnd(text: string, start: number, wholePaths: boolean): number {
  const plain = (ALPHANUMERIC & ~UNSPACED) | DASH;
  let at = start;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const kind = classOf(code);
    if (kind & plain) continue;
    if (kind === DOT) {
      if (classAt(text, at + 1) === DOT) break;
    } else if (!wholePaths) {
      break;
    } else if (kind === SLASH) {
      if (code === BACKSLASH && isEscapedLineBreak(text, at)) break;
    } else if (text.startsWith('://', at) || (text[at] === '?' && text[start - 1] === '/')) {
      LOCATOR_REST.lastIndex = at;
      LOCATOR_REST.test(text);
      return LOCATOR_REST.lastIndex;
    } else if (code !== COLON || at !== start + 1 || classAt(text, at + 1) !== SLASH) {
      break;
    }
  }
  return at;
}

/**
 * `ml_classic`, or with `wholePaths` `ml_standard`, which keeps paths, URLs and e-mail addresses whole.
 * Both leave out what starts with a digit or is a hexadecimal number.
 */
export function logTokens(text: string, wholePaths: boolean): MessageToken[] {
  const tokens: MessageToken[] = [];
  for (let at = 0; at < text.length;) {
    const kind = classOf(text.charCodeAt(at));
    if (!(kind & ALPHANUMERIC)) {
      at++;
      continue;
    }
    let start = at;
    if (kind === UNSPACED) while (classAt(text, at) === UNSPACED) at++;
    else at = runEnd(text, start, wholePaths);
    if (kind === DIGIT) continue;
    let end = at;
    while (!(classOf(text.charCodeAt(end - 1)) & ALPHANUMERIC)) end--;
    if (wholePaths && start > 0 && text.charCodeAt(start - 1) === FORWARD_SLASH) start--;
    const token = text.slice(start, end);
    if (!isHexadecimal(text, token, start, end)) tokens.push({ token, start_offset: start, end_offset: end });
  }
  return tokens;
}
