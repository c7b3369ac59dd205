import {
  DEFAULT_ANALYZER,
  localAnalyzer,
  MAX_CATEGORIZED_LENGTH,
  type Categorization,
  type LocalAnalyzer,
} from '../../../common/categorization';
import type { MessageToken } from '../../../common/category';
import { InputError } from '../../../common/errors';
import { truncated } from './characters';
import { logTokens } from './tokenizers';
import { replaced, userPattern, type PatternMatch } from './user_pattern';

/** Filters see more than is categorized, so that they can remove a long passage from the middle of a line. */
const MAX_FILTERED_LENGTH = 65_536;

type AnalyzerSettings = Pick<Categorization, 'analyzer' | 'filters'>;

export interface AnalyzedMessage {
  /** What the character filters left of the message. */
  text: string;
  /** With offsets into `text`. */
  tokens: MessageToken[];
  /** Where `text` starts in what the edits produced. */
  start: number;
  /** The passages that each character filter replaced, last filter first. */
  edits: PatternMatch[][];
}

type CharFilter = (analyzed: AnalyzedMessage) => void;
type TokenFilter = (tokens: MessageToken[]) => MessageToken[];

function firstLineWith(wanted: RegExp): CharFilter {
  return (analyzed) => {
    const { text } = analyzed;
    if (!text.includes('\n')) return;
    const found = Math.max(text.search(wanted), 0);
    const start = found === 0 ? 0 : text.lastIndexOf('\n', found - 1) + 1;
    const end = text.indexOf('\n', found);
    analyzed.text = text.slice(start, end < 0 ? text.length : text[end - 1] === '\r' ? end - 1 : end);
    analyzed.start += start;
  };
}

function replacing(field: string, pattern: string, replacement?: string): CharFilter {
  const find = userPattern(field, pattern, replacement);
  return (analyzed) => {
    const text = truncated(analyzed.text, MAX_FILTERED_LENGTH);
    const matches = find(text);
    if (matches.length === 0) return;
    analyzed.edits.unshift(matches, [{ start: 0, end: analyzed.start, replacement: '' }]);
    analyzed.text = replaced(text, matches);
    analyzed.start = 0;
  };
}

function charFilter(piece: LocalAnalyzer['char_filter'][number], field: string): CharFilter {
  if (piece.type === 'pattern_replace')
    return replacing(`${field}.pattern`, piece.pattern, piece.replacement);
  return firstLineWith(piece.type === 'first_line_with_letters' ? /\p{L}/u : /\S/);
}

function tokenizer(piece: LocalAnalyzer['tokenizer'], field: string): (text: string) => MessageToken[] {
  if (piece.type !== 'simple_pattern_split') {
    const wholePaths = piece.type === 'ml_standard';
    return (text) => logTokens(text, wholePaths);
  }
  const find = userPattern(`${field}.pattern`, piece.pattern);
  return (text) => {
    const tokens: MessageToken[] = [];
    const separators = find(text).filter(({ start, end }) => end > start);
    let at = 0;
    for (const { start, end } of [...separators, { start: text.length, end: text.length }]) {
      if (start > at) tokens.push({ token: text.slice(at, start), start_offset: at, end_offset: start });
      at = end;
    }
    return tokens;
  };
}

function tokenFilter(piece: LocalAnalyzer['filter'][number], field: string): TokenFilter {
  if (piece.type === 'limit') return (tokens) => tokens.slice(0, piece.max_token_count);
  if (piece.type === 'stop') {
    const fold = (word: string): string => (piece.ignore_case ? word.toLowerCase() : word);
    const stopwords = new Set(piece.stopwords.map(fold));
    // Hashing every token costs as much as finding it, and the first character rules most of them out.
    const initials = new Set([...stopwords].map((word) => word.charCodeAt(0)));
    const stops = (word: string): boolean => initials.has(word.charCodeAt(0)) && stopwords.has(word);
    return (tokens) => tokens.filter(({ token }) => !stops(fold(token)));
  }
  const find = userPattern(`${field}.pattern`, piece.pattern, piece.replacement);
  return (tokens) =>
    tokens
      .map((token) => ({ ...token, token: replaced(token.token, find(token.token)) }))
      .filter(({ token }) => token !== '');
}

/** Cuts at a space, so that no part of a word passes for a word. */
function categorizedPart(text: string): string {
  if (text.length <= MAX_CATEGORIZED_LENGTH) return text;
  const space = text.lastIndexOf(' ', MAX_CATEGORIZED_LENGTH);
  return truncated(text, space > MAX_CATEGORIZED_LENGTH / 2 ? space : MAX_CATEGORIZED_LENGTH);
}

export type Analyzer = (message: string, clusterTokens?: MessageToken[]) => AnalyzedMessage;

export const shifted = (tokens: MessageToken[], by: number): MessageToken[] =>
  tokens.map(({ token, start_offset, end_offset }) => ({
    token,
    start_offset: start_offset + by,
    end_offset: end_offset + by,
  }));

const clusterAnalyzer: Analyzer = (message, clusterTokens) => {
  if (!clusterTokens) {
    throw new InputError(
      'categorization.analyzer',
      "runs only in a cluster's _analyze API, and this message did not pass through it; use the default analyzer",
    );
  }
  const whole = categorizedPart(message);
  const tokens = clusterTokens.filter((token) => token.end_offset <= whole.length);
  // Lines before the first token and after the last are left out, as a first-line filter would have them.
  const start = whole.slice(0, tokens[0]?.start_offset ?? 0).lastIndexOf('\n') + 1;
  const end = whole.indexOf('\n', tokens.at(-1)?.end_offset);
  return {
    text: whole.slice(start, end < 0 ? undefined : end),
    tokens: shifted(tokens, -start),
    start,
    edits: [],
  };
};

const DEFAULT_PIECES = localAnalyzer(DEFAULT_ANALYZER);

export const piecesOf = (analyzer: Categorization['analyzer']): LocalAnalyzer | undefined =>
  analyzer ? localAnalyzer(analyzer) : DEFAULT_PIECES;

export function createAnalyzer({ analyzer, filters }: AnalyzerSettings): Analyzer {
  const pieces = piecesOf(analyzer);
  if (!pieces) return clusterAnalyzer;
  const field = 'categorization.analyzer';
  const charFilters = [
    ...pieces.char_filter.map((piece, i) => charFilter(piece, `${field}.char_filter.${i}`)),
    ...filters.map((pattern, i) => replacing(`categorization.filters.${i}`, pattern)),
  ];
  const split = tokenizer(pieces.tokenizer, `${field}.tokenizer`);
  const tokenFilters = pieces.filter.map((piece, i) => tokenFilter(piece, `${field}.filter.${i}`));
  return (message) => {
    const analyzed: AnalyzedMessage = { text: message, tokens: [], start: 0, edits: [] };
    for (const filter of charFilters) filter(analyzed);
    analyzed.text = categorizedPart(analyzed.text);
    analyzed.tokens = split(analyzed.text);
    for (const filter of tokenFilters) analyzed.tokens = filter(analyzed.tokens);
    return analyzed;
  };
}

/** Where an offset into the analyzed text lies in the message. A removed passage at the offset is skipped if `after`. */
export function messageOffset({ start, edits }: AnalyzedMessage, offset: number, after: boolean): number {
  let at = start + offset;
  for (const matches of edits) {
    for (const match of matches) {
      if (at < match.start || (at === match.start && !after)) break;
      if (at < match.start + match.replacement.length) {
        at = after ? match.start : match.end;
        break;
      }
      at += match.end - match.start - match.replacement.length;
    }
  }
  return at;
}

export function messageTokens(analyzed: AnalyzedMessage): MessageToken[] {
  return analyzed.tokens.map(({ token, start_offset, end_offset }) => ({
    token,
    start_offset: messageOffset(analyzed, start_offset, true),
    end_offset: messageOffset(analyzed, end_offset, false),
  }));
}

/** A message's tokens with offsets into it, for an analyzer that runs in process. */
export function tokenize(settings: AnalyzerSettings, message: string): MessageToken[] {
  return messageTokens(createAnalyzer(settings)(message));
}
