import type { MessageToken } from '../../../common/category';
import { commonPairs } from './alignment';
import { detached } from './characters';

/** What every value seen in a slot looked like, by the name of its grok pattern. Stored by position: add at the end. */
export const SLOT_KINDS = ['INT', 'NUMBER', 'IPV4', 'NOTSPACE', 'DATA'] as const;
export type SlotKind = (typeof SLOT_KINDS)[number];

const SHAPES: Record<SlotKind, { pattern: RegExp; wider: SlotKind }> = {
  INT: { pattern: /^-?\d+$/, wider: 'NUMBER' },
  NUMBER: { pattern: /^-?\d+(?:\.\d+)?$/, wider: 'NOTSPACE' },
  IPV4: { pattern: /^(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1?\d?\d)$/, wider: 'NOTSPACE' },
  NOTSPACE: { pattern: /^[!-~]+$/, wider: 'DATA' },
  DATA: { pattern: /^/, wider: 'DATA' },
};

const kindOf = (value: string): SlotKind =>
  SLOT_KINDS.find((kind) => SHAPES[kind].pattern.test(value)) ?? 'DATA';

/** Text that every member of a category has, in order, with a slot between each two literals. */
export interface Template {
  literals: string[];
  slots: SlotKind[];
}

const VALUE =
  /\p{Cc}\[[\d;]*m|(?:(?<=[\s=:(])-(?=\d))?[\p{L}\p{N}]+(?:(?:[-_.:/,+@~\\]|::|\s+[-+]?)[\p{L}\p{N}]+)*/gu;
const FILTERED_VALUE = /[\p{L}\p{N}](?:.*[\p{L}\p{N}])?/gsu;
const LEXEME = /\/?[\p{L}\p{M}\p{N}_]+(?:(?:[-./\\@~+]|:\/\/)[\p{L}\p{M}\p{N}_]+)*|./gsu;

/** The line with a slot for whatever the analyzer left out. Tokens stay until a member differs in them. */
export function templateOf(line: string, tokens: MessageToken[], filtered: boolean): Template {
  const text = detached(line);
  const template: Template = { literals: [], slots: [] };
  const pattern = filtered ? FILTERED_VALUE : VALUE;
  let literalStart = 0;
  let gapStart = 0;
  for (let i = 0; i <= tokens.length; i++) {
    const gap = text.slice(gapStart, i < tokens.length ? Math.max(tokens[i].start_offset, 0) : text.length);
    for (let match = gap === ' ' ? null : pattern.exec(gap); match; match = pattern.exec(gap)) {
      template.literals.push(text.slice(literalStart, gapStart + match.index));
      template.slots.push(kindOf(match[0]));
      literalStart = gapStart + pattern.lastIndex;
    }
    if (i < tokens.length) gapStart = Math.max(gapStart, tokens[i].end_offset);
  }
  template.literals.push(text.slice(literalStart));
  return template;
}

/** Whether all of a passage lies between two character codes, which is quicker than a pattern. */
function isWithin(line: string, from: number, to: number, lowest: number, highest: number): boolean {
  for (let at = from; at < to; at++) {
    const code = line.charCodeAt(at);
    if (code < lowest || code > highest) return false;
  }
  return to > from;
}

/** The kind, widened to cover a passage. */
function widerKind(kind: SlotKind, line: string, from: number, to: number): SlotKind {
  if (kind === 'DATA') return kind;
  if (kind === 'NOTSPACE') return isWithin(line, from, to, 0x21, 0x7e) ? kind : 'DATA';
  if (kind !== 'IPV4' && isWithin(line, from, to, 0x30, 0x39)) return kind;
  return SHAPES[kind].pattern.test(line.slice(from, to))
    ? kind
    : widerKind(SHAPES[kind].wider, line, from, to);
}

/** Widens the slots' kinds to cover the line. False if the line lacks a literal. */
function fill({ literals, slots }: Template, line: string): boolean {
  if (slots.length === 0) return line === literals[0];
  const [head, tail] = [literals[0], literals[slots.length]];
  // Equal strings are compared in blocks, where `startsWith` goes a character at a time.
  if (line.slice(0, head.length) !== head || line.slice(line.length - tail.length) !== tail) return false;
  let kinds: SlotKind[] | undefined;
  for (let i = 0, from = literals[0].length; i < slots.length; i++) {
    const literal = literals[i + 1];
    const to = i === slots.length - 1 ? line.length - literal.length : line.indexOf(literal, from);
    if (to < from) return false;
    const kind = widerKind(slots[i], line, from, to);
    if (kind !== slots[i]) (kinds ??= [...slots])[i] = kind;
    from = to + literal.length;
  }
  if (kinds) slots.splice(0, slots.length, ...kinds);
  return true;
}

type Piece = string | { kind: SlotKind };

function kindOfPieces(pieces: Piece[]): SlotKind {
  if (pieces.every((piece) => typeof piece === 'string')) return kindOf(pieces.join(''));
  const kinds = pieces.map((piece) => (typeof piece === 'string' ? kindOf(piece) : piece.kind));
  return kinds.length === 1 ? kinds[0] : kinds.includes('DATA') ? 'DATA' : 'NOTSPACE';
}

/** What the template and the line have in common, with slots for the rest. */
function widened(template: Template, line: string): Template {
  const pieces = template.literals.flatMap((literal, i): Piece[] => [
    ...(literal.match(LEXEME) ?? []),
    ...(i < template.slots.length ? [{ kind: template.slots[i] }] : []),
  ]);
  const lexemes = line.match(LEXEME) ?? [];
  const texts = pieces.map((piece) => (typeof piece === 'string' ? piece : ''));
  const { literals, slots }: Template = { literals: [''], slots: [] };
  let [nextPiece, nextLexeme, slotStart] = [0, 0, 0];
  for (const [piece, lexeme] of [...commonPairs(texts, lexemes), [pieces.length, lexemes.length]]) {
    if (piece > nextPiece || lexeme > nextLexeme) {
      const joinsLastSlot = slots.length > 0 && /^(?:\s+|[-.:/,])$/.test(literals[slots.length]);
      if (joinsLastSlot) [literals, slots].forEach((list) => list.pop());
      else slotStart = nextPiece;
      slots.push(kindOfPieces(pieces.slice(slotStart, piece)));
      literals.push('');
    }
    literals[slots.length] += texts[piece] ?? '';
    [nextPiece, nextLexeme] = [piece + 1, lexeme + 1];
  }
  return { literals: literals.map(detached), slots };
}

/** The template, changed as little as it takes to cover one more line. */
export function covering(template: Template, line: string): Template {
  if (fill(template, line)) return template;
  const wider = widened(template, line);
  fill(wider, line);
  return wider;
}
