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

/** Widens the slots' kinds to cover the line. False if the line lacks a literal. */
function fill({ literals, slots }: Template, line: string): boolean {
  if (slots.length === 0) return line === literals[0];
  if (!line.startsWith(literals[0]) || !line.endsWith(literals[slots.length])) return false;
  const bounds = [literals[0].length];
  for (let i = 1; i <= slots.length; i++) {
    const from = bounds[bounds.length - 1];
    const at = i === slots.length ? line.length - literals[i].length : line.indexOf(literals[i], from);
    if (at < from) return false;
    bounds.push(at, at + literals[i].length);
  }
  for (let i = 0; i < slots.length; i++) {
    if (slots[i] === 'DATA') continue;
    const value = line.slice(bounds[2 * i], bounds[2 * i + 1]);
    while (!SHAPES[slots[i]].pattern.test(value)) slots[i] = SHAPES[slots[i]].wider;
  }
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
