import type { Category } from '../../../common/category';
import { escapeRegExp } from '../../../common/regexp';
import type { SlotKind, Template } from './template';

/** Letters that a search analyzer strings together. It makes a word of each ideograph. */
const LETTERS = '(?:(?![\\p{sc=Han}\\p{sc=Hiragana}])[\\p{L}\\p{M}\\p{N}\\p{Pc}\\p{Cf}])+';
/** Unicode word breaking may keep `a:b`, `a.b` or `1,2` in one piece, so a term never ends at one of these. */
const JOINERS = ".:,;'’‘·：．，；＇";
const termPattern = (joiners: string): RegExp =>
  new RegExp(`[\\p{sc=Han}\\p{sc=Hiragana}]+|${LETTERS}(?:[${joiners}]${LETTERS})*`, 'gu');
const TERM = termPattern(`${JOINERS}\\-`);
const TERM_WITH_PATHS = termPattern(`${JOINERS}\\-/\\\\@`);
const IDEOGRAPHS = /^[\p{sc=Han}\p{sc=Hiragana}]/u;

const isNumeric = (slot: SlotKind): boolean => slot === 'INT' || slot === 'NUMBER' || slot === 'IPV4';

/** Whether a term is a whole word of the index, given what lies between its `edge` character and a slot. */
function standsClear(edge: string, between: string, slot: SlotKind | undefined): boolean {
  if (!slot || between.length > 1 || IDEOGRAPHS.test(edge)) return true;
  return between !== '' && (!JOINERS.includes(between) || (isNumeric(slot) && /\p{L}/u.test(edge)));
}

function termsOf({ literals, slots }: Template, wholePaths: boolean): string {
  const terms = literals.flatMap((literal, i) =>
    [...literal.matchAll(wholePaths ? TERM_WITH_PATHS : TERM)]
      .filter(({ 0: term, index }) => standsClear(term[0], literal.slice(0, index), slots[i - 1]))
      .filter(({ 0: term, index }) =>
        standsClear(term.slice(-1), literal.slice(index + term.length), slots[i]),
      )
      .map(([term]) => term),
  );
  return terms.filter((term) => /\p{L}/u.test(term)).join(' ');
}

/** Also escapes what is special to Lucene's regular expressions. */
const escaped = (literal: string): string => literal.replace(/[\\^$.*+?()[\]{}|"<>#@&~]/g, '\\$&');

function regexOf({ literals }: Template, multiline: boolean): string {
  const anything = multiline ? '[\\s\\S]*' : '.*';
  const parts = literals
    .filter((literal) => literal !== '')
    .map((literal) => `${anything}?${escaped(literal)}`);
  return parts.join('') + anything;
}

const FIELD_NAMES: Partial<Record<SlotKind, string>> = { INT: 'number', NUMBER: 'number', IPV4: 'ipaddress' };

function grokOf({ literals, slots }: Template, { multiline, partial }: Extent): string {
  const uses = new Map<string, number>();
  const captures = slots.map((slot, i) => {
    const name = FIELD_NAMES[slot] ?? 'field';
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    // Grok's NUMBER and IPV4 refuse to match next to what could be more of a number.
    const crowded = /[-+.\d]$/.test(literals[i]) || /^\.?\d|^\.$/.test(literals[i + 1]);
    const last = i === slots.length - 1 && literals[i + 1] === '';
    const pattern =
      slot === 'DATA' && last
        ? 'GREEDYDATA'
        : crowded && isNumeric(slot) && slot !== 'INT'
          ? 'NOTSPACE'
          : slot;
    return `%{${pattern}:${name}${use > 1 ? use : ''}}`;
  });
  const body = literals.map((literal, i) => escapeRegExp(literal) + (captures[i] ?? '')).join('');
  return (multiline ? '(?m)' : '') + (partial ? `.*?${body}.*` : `^${body}$`);
}

export interface Extent {
  /** Whether some member has a line break. */
  multiline: boolean;
  /** Whether some member has text outside the part that was categorized. */
  partial: boolean;
}

/** The ways to recognize a category's members. With `wholePaths`, a path or an e-mail address is one term. */
export function describe(
  template: Template,
  extent: Extent,
  wholePaths: boolean,
): Pick<Category, 'template' | 'terms' | 'regex' | 'grok_pattern'> {
  return {
    template: template.literals.join('<*>').trim(),
    terms: termsOf(template, wholePaths),
    regex: regexOf(template, extent.multiline),
    grok_pattern: grokOf(template, extent),
  };
}
