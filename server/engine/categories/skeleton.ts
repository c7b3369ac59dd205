import type { AnalyzedMessage } from './analyzer';
import { ALPHANUMERIC, classOf, SPACE, withPlainSpaces } from './characters';
import { allowForLanguage } from './languages';
import { dropNames } from './names';
import { dropOptional, dropRepeats } from './optional';
import { partsOf, type WordRole } from './values';
import { wordOf } from './word';

const MAX_WORDS = 100;
/** Shorter messages without wording, such as one path or one id, share a category. */
const MIN_BARE_TOKENS = 4;

/** A message without its values: what decides its category. */
export interface Skeleton {
  /** The 31-bit hashes of its words. */
  words: number[];
  /** The positions of the words that may turn out to be values. */
  loose: number[];
  /** How many values stand before each word, and after the last. */
  values: number[];
}

function countValues(text: string, from: number, to: number): number {
  let count = 0;
  let inValue = false;
  for (let at = from; at < to; at++) {
    const kind = classOf(text.charCodeAt(at));
    if (kind & ALPHANUMERIC && !inValue) count++;
    if (kind & (ALPHANUMERIC | SPACE)) inValue = kind !== SPACE;
  }
  return count;
}

/** Most messages are settled by their words alone, so the rest of the skeleton is worked out on demand. */
export class Wording {
  readonly words: number[] = [];
  /** Whether the message has only identifiers and paths, which then stand in for words, digits and all. */
  readonly bare: boolean;
  private readonly parts: WordRole[];

  /** `plain` stops after the first reading, by which the categories of format 1 were made. */
  constructor(
    private readonly analyzed: AnalyzedMessage,
    plain: boolean = false,
  ) {
    const words = analyzed.tokens.map(({ token }) => wordOf(token));
    this.parts = partsOf(analyzed.text, analyzed.tokens, words);
    this.bare = words.length >= MIN_BARE_TOKENS && this.parts.every((part) => part === 'value');
    if (this.bare) this.parts.fill('loose');
    else if (!plain) {
      const text = withPlainSpaces(analyzed.text);
      const message = { text, tokens: analyzed.tokens, words, parts: this.parts };
      dropOptional(message);
      dropNames(message);
      dropRepeats(message);
      allowForLanguage(words, this.parts);
    }
    for (let i = 0; i < words.length && this.words.length < MAX_WORDS; i++) {
      if (this.parts[i] !== 'value') this.words.push(words[i].hash >>> 1);
    }
  }

  skeleton(): Skeleton {
    const { text, tokens } = this.analyzed;
    const [loose, values]: number[][] = [[], []];
    let at = 0;
    for (let i = 0; values.length < this.words.length; i++) {
      if (this.parts[i] === 'value') continue;
      if (this.parts[i] === 'loose') loose.push(values.length);
      values.push(countValues(text, at, tokens[i].start_offset));
      at = tokens[i].end_offset;
    }
    values.push(countValues(text, at, text.length));
    return { words: this.words, loose, values };
  }
}
