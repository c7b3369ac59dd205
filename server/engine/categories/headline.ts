import { truncated } from './characters';

const LONGEST = 100;
const LETTER = /\p{L}/u;

/** A template's wording, short enough for a sentence: without the values that lead it, and with one slot for a run of them. */
export function headlineOf(literals: string[]): string {
  const first = literals.findIndex((literal) => LETTER.test(literal));
  if (first < 0) return '<*>';
  const kept = literals
    .slice(first)
    .filter((literal, i, all) => i === all.length - 1 || LETTER.test(literal));
  const text = kept
    .join('<*>')
    .replace(/\s+/g, ' ')
    .replace(/^[\s\])}>:,|"-]+/, '')
    .trim();
  return text.length > LONGEST ? `${truncated(text, LONGEST - 1).replace(/ \S{0,20}$/, '')}…` : text;
}
