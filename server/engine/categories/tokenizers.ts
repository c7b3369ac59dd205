import type { MessageToken } from '../../../common/category';
import { ALPHANUMERIC, classAt, classOf, DASH, DIGIT, DOT, SLASH, UNSPACED } from './characters';

const ESCAPE = 27;
const COLON = 58;
const QUESTION_MARK = 63;
const FORWARD_SLASH = 47;
const BACKSLASH = 92;

const HEXADECIMAL = /^[-.0-9a-f]+$/i;
const WORDS_OF_HEX_LETTERS = /^(?:add|added|bad|dead|feed|face|a|be|db|de)$/i;
const TERMINAL_COLOR = /\[(?:\d[\da-f]*|;)*m/y;
const LOCATOR_REST = /[^\s"'`<>()[\]{}|\\]*/y;

function skip(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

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

const isDrive = (text: string, start: number, colon: number): boolean =>
  colon === start + 1 && classAt(text, start) !== DIGIT && classAt(text, colon + 1) === SLASH;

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
    } else if (
      code === COLON ? text.startsWith('//', at + 1) : code === QUESTION_MARK && text[start - 1] === '/'
    ) {
      return skip(LOCATOR_REST, text, at);
    } else if (code !== COLON || !isDrive(text, start, at)) {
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
    const code = text.charCodeAt(at);
    const kind = classOf(code);
    if (!(kind & ALPHANUMERIC)) {
      at = code === ESCAPE ? skip(TERMINAL_COLOR, text, at + 1) : at + 1;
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
