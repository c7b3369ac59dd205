import { classOf, DASH, DIGIT, DOT, LOWER, SLASH, SPACE, UPPER } from './characters';
import { FOLDED_HASH_START, foldedHashStep, MESSAGE_KEY, OUTCOME, rolesOf } from './vocabulary';

// These continue the vocabulary's bits.
/** Has a digit, or is a path, an address or a random string. */
export const VALUE_SHAPED = 1 << 10;
/** Dotted like a host or a file, or hyphenated like a package or a pod. */
export const COMPOUND_NAME = 1 << 11;
/** In camel case or SCREAMING_SNAKE_CASE: a name from source code. */
export const IDENTIFIER = 1 << 12;
/** Ends as verbs, adverbs and abstract nouns do. */
export const INFLECTED = 1 << 13;
export const PAST = 1 << 14;
export const PROGRESSIVE = 1 << 15;
export const DOTTED = 1 << 16;
/** Has `-` or `_`. */
export const DASHED = 1 << 17;

const HYPHEN = 45;
const INFLECTION = /(?:ed|ing|[st]ion|ment|ure|[ae]nce|ity|[ai]ble|ly)$/i;
// Shifts count modulo 32, so this set of bits ignores case.
const INFLECTION_LAST_LETTERS = [...'dgntey'].reduce((bits, letter) => bits | (1 << letter.charCodeAt(0)), 0);
const EXCEPTION = /(?:Exception|Error)$/;

export interface Word {
  hash: number;
  traits: number;
}

/** What a token's spelling says about it. A compound such as `log.level` or `errorMessage` is the key that its last part is. */
export function wordOf(token: string): Word {
  let hash = 0;
  let folded = FOLDED_HASH_START;
  let lastPart = FOLDED_HASH_START;
  let kinds = 0;
  let capitals = 0;
  let humps = 0;
  let hyphens = 0;
  let previous = 0;
  const { length } = token;
  for (let i = 0; i < length; i++) {
    const code = token.charCodeAt(i);
    const kind = classOf(code);
    hash = Math.imul(hash ^ code, 0x9e3779b1);
    hash ^= hash >>> 15;
    folded = foldedHashStep(folded, code);
    if (kind === UPPER) {
      capitals++;
      if (previous === LOWER) {
        humps++;
        lastPart = FOLDED_HASH_START;
      }
    }
    if (code === HYPHEN) hyphens++;
    lastPart = kind & (DOT | DASH) ? FOLDED_HASH_START : foldedHashStep(lastPart, code);
    kinds |= previous = kind;
  }
  if (capitals > 0 && length > 6 && previous === LOWER && !(kinds & SLASH) && EXCEPTION.test(token)) {
    return /\d/.test(token)
      ? wordOf(token.replace(/\d[\da-f]*/g, '_'))
      : { hash, traits: OUTCOME | MESSAGE_KEY };
  }
  const manyCapitals = capitals > 0.3 * length;
  const random = length >= 12 && manyCapitals && humps >= length / 6;
  if ((kinds & (DIGIT | SLASH) && !(kinds & SPACE)) || random) return { hash, traits: VALUE_SHAPED };

  let traits = rolesOf(folded) | (lastPart === folded ? 0 : rolesOf(lastPart) & MESSAGE_KEY);
  traits |= (kinds & DOT ? DOTTED : 0) | (kinds & DASH ? DASHED : 0);
  if ((kinds & DOT && capitals === 0) || hyphens > 1) traits |= COMPOUND_NAME;
  if (humps > 0 ? !manyCapitals : kinds & DASH && capitals > 1) traits |= IDENTIFIER;
  if (length > 5 && INFLECTION_LAST_LETTERS & (1 << token.charCodeAt(length - 1)) && INFLECTION.test(token)) {
    traits |= INFLECTED | (/d$/i.test(token) ? PAST : /g$/i.test(token) ? PROGRESSIVE : 0);
  }
  return { hash, traits };
}
