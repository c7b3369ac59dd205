/**
 * The second reading of a message: which of the words that `partsOf` has left are names all the same. Taking a
 * word of the wording for a name can hide a new kind of message, so each rule needs more than an unknown word.
 */
import type { MessageToken } from '../../../common/category';
import { isQuote, lists, quotedNames, type Span } from './spans';
import { endsKey, type WordRole } from './values';
import { ACCOUNT, COMMON, GRAMMAR, MESSAGE_KEY, OUTCOME, PREPOSITION } from './vocabulary';
import { DASHED, DOTTED, IDENTIFIER, PAST, PROGRESSIVE, wordOf, type Word } from './word';

/** A name is left out only if this many words remain to say what the message is. */
const SURE = 1;
const LIKELY = 2;
const DOUBTFUL = 3;
const NO_NAME = 0;

const FILE =
  /\.(?:exe|dll|so|sys|app|apk|jar|war|sh|py|js|xml|json|ya?ml|ini|conf|cfg|plist|txt|log|csv|pdf|docx?|xlsx?|png|jpe?g|html?|zip|gz|db|tmp)$/i;
/** `com.shop.webView`, but not a method or a constant of such a class. */
const PACKAGE = /^[a-z]{2,3}(?:\.[a-z][\w-]*)+\.[A-Z]?[a-z]\w*$/;
const JOINED = /^[A-Za-z][a-z]*(?:[-_][a-z]+)+$/;
const NEGATED = /^(?:non|un|re|de)[-_]/i;
const VERB = /s$|^(?:left|got|took|made|began|went|ran|came|gave|quit|won)$/;
const LONGEST_NAME = 3;
const CAPITALIZED_NAME = /^(?: \p{Lu}\p{Ll}+){2,}$/u;
const TWO_WORDS = /^ \S+ \S+$/;
const PLAIN_LATIN = /^[a-z]+$/;
const KEY_GAP = /^\\?["']? ?[:=] ?\\?["']?$/;
const LAST_LATIN_CODE = 0x36f;

export interface Message {
  text: string;
  tokens: MessageToken[];
  words: Word[];
  parts: WordRole[];
}

/** Gives how many words must remain if the token is to be taken for a name. */
type Rule = (message: Message, i: number) => number;

/** Whether one space is all that stands between a token and the one before it. */
function follows({ text, tokens }: Message, i: number): boolean {
  return (
    i > 0 &&
    i < tokens.length &&
    tokens[i].start_offset === tokens[i - 1].end_offset + 1 &&
    text[tokens[i - 1].end_offset] === ' '
  );
}

/** `Setup.exe`, `com.shop.webView`. */
const dotted: Rule = ({ tokens, words }, i) => {
  if (!(words[i].traits & DOTTED)) return NO_NAME;
  return FILE.test(tokens[i].token) ? SURE : PACKAGE.test(tokens[i].token) ? LIKELY : NO_NAME;
};

/** `orders-api`, `orders_idx`; not `cache_miss`, `read-only`, or the function that leads a message. */
const joined: Rule = ({ text, tokens, words }, i) => {
  const { token, end_offset: end } = tokens[i];
  if (!(words[i].traits & DASHED) || !JOINED.test(token)) return NO_NAME;
  if (NEGATED.test(token) || text[end] === ':') return NO_NAME;
  const tells = (part: string): number => wordOf(part).traits & (OUTCOME | GRAMMAR | COMMON | PAST);
  return token.split(/[-_]/).some(tells) ? NO_NAME : DOUBTFUL;
};

/** `Account Name: ann Computer Name: ATLAS`. */
const labelled: Rule = ({ text, tokens, words, parts }, i) => {
  const start = tokens[i].start_offset;
  if (i === 0 || text[start - 2] !== ':' || tokens[i - 1].end_offset !== start - 2 || parts[i] !== 'loose')
    return NO_NAME;
  return words[i - 1].traits & ACCOUNT || /name$/i.test(tokens[i - 1].token) ? LIKELY : NO_NAME;
};

/** `to gateway:443`. */
const beforePort: Rule = (message, i) => {
  const { text, tokens, words, parts } = message;
  const end = tokens[i].end_offset;
  const port = text[end] === ':' && /\d/.test(text[end + 1] ?? '');
  return port && parts[i] === 'loose' && follows(message, i) && words[i - 1].traits & PREPOSITION
    ? LIKELY
    : NO_NAME;
};

/** The rest of a name in `user Raj Patel`, or in `unknown user raj patel from`. */
const surname: Rule = (message, i) => {
  const { text, tokens, words } = message;
  let account = i - 1;
  while (account >= 0 && i - account <= LONGEST_NAME && !(words[account].traits & ACCOUNT)) account--;
  if (account < 0 || i - account > LONGEST_NAME || words[i].traits & IDENTIFIER) return NO_NAME;
  // By the text, since a name that looks hexadecimal is no token.
  const name = text.slice(tokens[account].end_offset, tokens[i].end_offset);
  if (CAPITALIZED_NAME.test(name) && !(words[i].traits & COMMON)) return LIKELY;
  // Where the user is the subject, the next word is the verb.
  const isObject = follows(message, account) && (words[account - 1].traits & (OUTCOME | GRAMMAR)) !== 0;
  const endsName = follows(message, i + 1) && tokens[i + 1].token === 'from';
  return isObject && endsName && TWO_WORDS.test(name) && !VERB.test(tokens[i].token) ? DOUBTFUL : NO_NAME;
};

/** A word in Latin letters next to one in another script. */
const inOtherScript: Rule = ({ tokens, words }, i) => {
  const before = i > 0 ? tokens[i - 1].token.charCodeAt(0) : 0;
  const after = i + 1 < tokens.length ? tokens[i + 1].token.charCodeAt(0) : 0;
  if (Math.max(before, after) <= LAST_LATIN_CODE || words[i].traits & COMMON) return NO_NAME;
  return PLAIN_LATIN.test(tokens[i].token) ? LIKELY : NO_NAME;
};

function isMessageValue({ text, tokens, words }: Message, i: number): boolean {
  return (
    i > 0 &&
    (words[i - 1].traits & MESSAGE_KEY) !== 0 &&
    KEY_GAP.test(text.slice(tokens[i - 1].end_offset, tokens[i].start_offset))
  );
}

function needOf(message: Message, i: number): number {
  const need =
    dotted(message, i) ||
    joined(message, i) ||
    labelled(message, i) ||
    beforePort(message, i) ||
    surname(message, i) ||
    inOtherScript(message, i);
  if (need === NO_NAME) return need;
  return isMessageValue(message, i) || endsKey(message.text, message.tokens[i].end_offset) ? NO_NAME : need;
}

/** Whether a word that is left, and is no key, stands at the edge of a quotation or of an item. That is seldom so. */
function edgesOf({ text, tokens, parts }: Message): { quote: boolean; comma: boolean } {
  const edges = { quote: false, comma: false };
  for (let i = 0; i < tokens.length; i++) {
    if (parts[i] === 'value') continue;
    const { start_offset: start, end_offset: end } = tokens[i];
    const before = start > 0 ? text[start > 1 && text[start - 1] === ' ' ? start - 2 : start - 1] : ' ';
    const after = end < text.length ? text[end] : ' ';
    if (after === '"' && text[end + 1] === ':' && text[0] === '{') continue;
    edges.quote ||= isQuote(before) || isQuote(after);
    edges.comma ||= before === ',' || after === ',';
  }
  return edges;
}

function markSpans(message: Message, spans: Span[], need: number, needs: number[]): void {
  const { tokens } = message;
  let i = 0;
  for (const [start, end] of spans) {
    while (i < tokens.length && tokens[i].start_offset < start) i++;
    if (i === tokens.length || isMessageValue(message, i)) continue;
    for (; i < tokens.length && tokens[i].end_offset <= end; i++) needs[i] ||= need;
  }
}

/** Turns the parts that are names into values. */
export function dropNames(message: Message): void {
  const { text, tokens, words, parts } = message;
  const needs = new Array<number>(tokens.length).fill(NO_NAME);
  const { quote, comma } = edgesOf(message);
  if (quote) markSpans(message, quotedNames(text), SURE, needs);
  if (comma) markSpans(message, lists(text), LIKELY, needs);
  let remaining = 0;
  for (let i = 0; i < tokens.length; i++) {
    if (parts[i] === 'value') continue;
    const after = text[tokens[i].end_offset];
    // In quotes or a list, a word such as `billing` is a name as well.
    const wording = OUTCOME | PAST | (needs[i] === NO_NAME ? PROGRESSIVE | GRAMMAR : 0);
    if (words[i].traits & wording || after === '(') needs[i] = NO_NAME;
    else if (needs[i] === NO_NAME) needs[i] = needOf(message, i);
    if (needs[i] === NO_NAME) remaining++;
  }
  for (let i = 0; i < tokens.length; i++)
    if (needs[i] !== NO_NAME && remaining >= needs[i]) parts[i] = 'value';
}
