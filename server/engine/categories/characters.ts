export const LOWER = 1;
export const UPPER = 2;
export const DIGIT = 4;
/** A letter of a script that puts no spaces between words. */
export const UNSPACED = 8;
export const SPACE = 16;
/** `_` and `-`. */
export const DASH = 32;
export const DOT = 64;
/** `/`, `\`, `@`, `~` and `+`, which mark paths, addresses, versions and Base64. */
export const SLASH = 128;
export const QUOTE = 256;
const OTHER = 512;

const LETTER = LOWER | UPPER | UNSPACED;
export const ALPHANUMERIC = LETTER | DIGIT;

const CLASSES: Array<[RegExp, number]> = [
  [/\p{Lu}/u, UPPER],
  [
    /(?=[\p{L}\p{M}])[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}]/u,
    UNSPACED,
  ],
  [/[\p{L}\p{M}]/u, LOWER],
  [/\p{N}/u, DIGIT],
  [/\s/, SPACE],
  [/[-_]/, DASH],
  [/\./, DOT],
  [/[/\\@~+]/, SLASH],
  [/["'`]/, QUOTE],
];

const known = new Uint16Array(0x10000);

function classify(code: number): number {
  const character = String.fromCharCode(code);
  return (known[code] = CLASSES.find(([pattern]) => pattern.test(character))?.[1] ?? OTHER);
}

export const classOf = (code: number): number => known[code] || classify(code);

/** What lies outside the text counts as space. */
export const classAt = (text: string, at: number): number =>
  at >= 0 && at < text.length ? classOf(text.charCodeAt(at)) : SPACE;

export const withPlainSpaces = (text: string): string =>
  text.includes('\u00a0') ? text.replaceAll('\u00a0', ' ') : text;

/** A copy that does not keep alive the larger string that `text` was cut from, as a V8 slice does. */
export const detached = (text: string): string => (' ' + text).slice(1);

/** The first `length` code units, less half a surrogate pair. */
export function truncated(text: string, length: number): string {
  if (text.length <= length) return text;
  return text.slice(0, (text.charCodeAt(length - 1) & 0xfc00) === 0xd800 ? length - 1 : length);
}
