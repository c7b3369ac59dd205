import type { MessageToken } from '../../../common/category';
import { ALPHANUMERIC, classAt, QUOTE, SPACE, withPlainSpaces } from './characters';
import { isEscapedLineBreak } from './tokenizers';
import {
  ACCOUNT,
  COMMON,
  GRAMMAR,
  LITERAL,
  MESSAGE_KEY,
  OUTCOME,
  PREPOSITION,
  THING,
  UNIT,
} from './vocabulary';
import { COMPOUND_NAME, IDENTIFIER, INFLECTED, PAST, PROGRESSIVE, VALUE_SHAPED, type Word } from './word';

/** A value differs between messages of a kind; a loose word may yet turn out to be one; a firm word never does. */
export type WordRole = 'value' | 'loose' | 'firm';

/** A doubtful value is taken for one only in a message with this many words, so that enough remain. */
const MIN_WORDS_FOR_DOUBT = 4;

const PROSE = OUTCOME | GRAMMAR | COMMON | INFLECTED;

const sticky = (pattern: RegExp): ((text: string, at: number) => boolean) => {
  return (text, at) => {
    pattern.lastIndex = at;
    return pattern.test(text);
  };
};
export const endsKey = sticky(/ ?=|\\?["']:/y);
const endsClause = sticky(/\.?\s*$| ?[,;)\]}|]| [\w.-]*[:=]/y);
const endsPhrase = sticky(/\s*$|[.,;:!)\]}|"]| [^\p{L}]/uy);
const precedesSyslogTag = sticky(/ [\w./()-]+(?:\[\d+\])?: /y);
const precedesBracketedTime = sticky(/ \[\d[^\]:]*:\d/y);
const ASSIGNMENT = /^(?:\\?["'])?(?:=>?| =>? ?|: ?| : )(?:\\?["'`])?$/;
const SENTENCE = /^\p{L}[\p{L}:,'-]* (?:.* )?\p{Ll}{2}|[\p{sc=Han}\p{scx=Hiragana}]{4}/u;
const CLOSERS: Record<string, string | undefined> = { '[': ']', '(': ')', '<': '>' };

/** Tells the values in a message from its wording, by their spelling and by what stands around them. */
class Reading {
  readonly parts: WordRole[] = [];
  private readonly wordy: boolean;
  /** Tokens that start before this offset are inside a value. */
  private valueEnd = 0;

  constructor(
    private readonly text: string,
    private readonly tokens: MessageToken[],
    private readonly words: Word[],
  ) {
    let count = 0;
    for (const { traits } of words) if (!(traits & VALUE_SHAPED)) count++;
    this.wordy = count >= MIN_WORDS_FOR_DOUBT;
    for (let i = 0; i < tokens.length; i++) this.parts.push(this.partOf(i));
  }

  private partOf(i: number): WordRole {
    const { text, tokens } = this;
    const { traits } = this.words[i];
    const { start_offset: start, end_offset: end } = tokens[i];
    if (start < this.valueEnd) return 'value';
    const before = start > 0 ? text[start - 1] : ' ';
    if (before === '\\' && isEscapedLineBreak(text, start - 1)) return this.valueUpTo('"', end);

    const previousEnd = i > 0 ? tokens[i - 1].end_offset : -2;
    const afterWord = before === ' ' && previousEnd === start - 1;
    const gap = afterWord || i === 0 || start - previousEnd > 6 ? '' : text.slice(previousEnd, start);
    const assigned = gap !== '' && ASSIGNMENT.test(gap);
    const ofMessageKey = assigned && (this.words[i - 1].traits & MESSAGE_KEY) !== 0;
    const quoted = classAt(text, start - 1) === QUOTE && !(classAt(text, start - 2) & ALPHANUMERIC);
    const isKey = !(traits & VALUE_SHAPED) && end < text.length && endsKey(text, end);

    if (isKey || traits & OUTCOME) return 'firm';
    // `evt=started` says what happened, whatever the key is called.
    if (traits & PAST && (quoted || assigned) && !(assigned && this.words[i - 1].traits & ACCOUNT))
      return 'firm';
    if (quoted && !ofMessageKey && !this.isSentence(start, before)) return this.valueUpTo(before, end);
    if (traits & VALUE_SHAPED) return 'value';
    if (ofMessageKey && (!(traits & COMPOUND_NAME) || before !== ' ')) return 'firm';
    if (traits & LITERAL || (traits & COMPOUND_NAME && text[end] !== '(')) return 'value';
    const afterValue = afterWord ? this.parts[i - 1] === 'value' : before === ' ';
    if (traits & UNIT && afterValue && classAt(text, start - 2) & ALPHANUMERIC) return 'value';
    if (assigned && !quoted && gap.includes('=')) return 'value';
    if (afterWord ? this.isName(i) : !(traits & PROSE) && this.isSetApart(i, assigned && !quoted))
      return 'value';
    return traits & (PROSE | IDENTIFIER) ? 'firm' : 'loose';
  }

  private valueUpTo(quote: string, from: number): WordRole {
    const close = this.text.indexOf(quote, from);
    this.valueEnd = close >= 0 ? close : quote === '"' ? this.text.length : from;
    return 'value';
  }

  private isSentence(start: number, quote: string): boolean {
    const close = this.text.indexOf(quote, start);
    return SENTENCE.test(this.text.slice(start, close < 0 ? undefined : close));
  }

  /** `user alice`, `table orders is full`, `connection from gateway closed`. */
  private isName(i: number): boolean {
    const { traits } = this.words[i];
    const cue = this.parts[i - 1] === 'value' ? 0 : this.words[i - 1].traits;
    if (cue & ACCOUNT) return !(traits & (GRAMMAR | PAST | PROGRESSIVE));
    if (!(cue & (THING | PREPOSITION)) || traits & (PROSE | IDENTIFIER | THING | ACCOUNT)) return false;
    if (cue & PREPOSITION) {
      const infinitive = this.tokens[i - 1].token === 'to' && i > 1 && this.words[i - 2].traits & OUTCOME;
      if (infinitive || !this.wordy) return false;
    }
    const next = i + 1 < this.words.length ? this.words[i + 1].traits : 0;
    const endsHere = next & (OUTCOME | GRAMMAR | INFLECTED | VALUE_SHAPED);
    return endsHere !== 0 || endsPhrase(this.text, this.tokens[i].end_offset) || this.startsPair(i + 1);
  }

  private startsPair(i: number): boolean {
    return (
      i < this.tokens.length &&
      (endsKey(this.text, this.tokens[i].end_offset) || this.tokens[i].token === 'port')
    );
  }

  /** `owner: alice,`, `[main]`, the host of a syslog line, or the user of an access log line. */
  private isSetApart(i: number, afterColon: boolean): boolean {
    const { text } = this;
    const { start_offset: start, end_offset: end } = this.tokens[i];
    if (start === 0) return false;
    if (classAt(text, start - 1) === SPACE && this.parts.every((part) => part === 'value')) {
      if (precedesBracketedTime(text, end)) return true;
      return (
        (classAt(text, start - 2) & ALPHANUMERIC) !== 0 &&
        text.lastIndexOf(':', start) > 0 &&
        precedesSyslogTag(text, end)
      );
    }
    if (!this.wordy) return false;
    if (afterColon) return this.parts[i - 1] !== 'value' && endsClause(text, end);
    return end < text.length && CLOSERS[text[start - 1]] === text[end];
  }
}

export function partsOf(text: string, tokens: MessageToken[], words: Word[]): WordRole[] {
  return new Reading(withPlainSpaces(text), tokens, words).parts;
}
