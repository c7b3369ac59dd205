/** Passages that are one value, however many words they have. */
import { classOf, QUOTE } from './characters';

const QUOTED =
  /(?<![\p{L}\p{N}])(?:'[^']*'|"[^"]*"|`[^`']*[`'])(?![\p{L}\p{N}])|«[^«»]*»|»[^«»]*«|[„“][^„“”]*[“”]|‘[^‘’]*’|「[^「」]*」/gu;
/** One word, a number and a word, a short name in capitals such as `Maria da Silva`, or a list. */
const NAME = /^ ?\S+ ?$|^\d\S* \S+$|^\p{Lu}\S*(?: \S+){0,2} \p{Lu}\S*$|^[^\s,]+(?:, [^\s,]+)+$/u;
const UNSPACED_PROSE = /[\p{sc=Han}\p{scx=Hiragana}]{4}/u;
/** It starts after a bracket, `=` or `:`, and ends at a bracket, the next key, or the end. */
const LIST = /(?<=[[({=]|: )[\w./@-]+(?:, ?[\w./@-]+)+(?=[\])};]|,? [\w.]+[=:]|\s*$)/g;

const OBJECT = /\b[A-Z][a-z]\w* ?\{(?! ?\\?["'])/g;

export function isQuote(character: string): boolean {
  return classOf(character.charCodeAt(0)) === QUOTE || (character > '~' && '«»„“”‘’「」'.includes(character));
}

export type Span = [start: number, end: number];

/** `matchAll` would copy the expression for every line. */
function spansOf(pattern: RegExp, text: string): Span[] {
  const spans: Span[] = [];
  for (let found = pattern.exec(text); found; found = pattern.exec(text))
    spans.push([found.index, pattern.lastIndex]);
  return spans;
}

/** In any language's quotation marks. A quoted sentence or key is wording. */
export function quotedNames(text: string): Span[] {
  return spansOf(QUOTED, text).filter(([start, end]) => {
    const inner = text.slice(start + 1, end - 1);
    const isKey = text[end] === ':' && /[{,] ?$/.test(text.slice(Math.max(0, start - 2), start));
    return !isKey && NAME.test(inner) && !UNSPACED_PROSE.test(inner);
  });
}

export function lists(text: string): Span[] {
  return spansOf(LIST, text);
}

/** What is in the braces of a printed object: `Order{id=7, items=[Item{sku=3}]}`. JSON has no name before them. */
export function objects(text: string): Span[] {
  const spans: Span[] = [];
  if (!text.includes('{')) return spans;
  OBJECT.lastIndex = 0;
  for (let found = OBJECT.exec(text); found; found = OBJECT.exec(text)) {
    let [at, depth] = [OBJECT.lastIndex, 1];
    for (; at < text.length && depth > 0; at++) depth += text[at] === '{' ? 1 : text[at] === '}' ? -1 : 0;
    spans.push([OBJECT.lastIndex, at]);
    OBJECT.lastIndex = at;
  }
  return spans;
}
