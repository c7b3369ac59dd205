import { ALPHANUMERIC, classAt } from './characters';

/** Past this many cells, only the common start and end are kept. */
const MAX_TABLE_SIZE = 250_000;

/** A word in common counts for more than the spaces and punctuation that could be matched in its place. */
const weightOf = (lexeme: string): number => (classAt(lexeme, lexeme.length - 1) & ALPHANUMERIC ? 8 : 1);

/** The positions in `a` and `b` of their heaviest common subsequence. */
export function commonPairs(a: string[], b: string[]): Array<[number, number]> {
  const shorter = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shorter && a[head] === b[head]) head++;
  while (head + tail < shorter && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;

  const pairs: Array<[number, number]> = [];
  for (let i = 0; i < head; i++) pairs.push([i, i]);
  const [rows, columns] = [a.length - head - tail, b.length - head - tail];
  if (rows * columns <= MAX_TABLE_SIZE) {
    const width = columns + 1;
    const best = new Uint16Array((rows + 1) * width);
    for (let i = rows - 1; i >= 0; i--) {
      const lexeme = a[head + i];
      for (let j = columns - 1, at = i * width + j; j >= 0; j--, at--) {
        const matched = lexeme === b[head + j] ? best[at + width + 1] + weightOf(lexeme) : 0;
        best[at] = Math.max(matched, best[at + 1], best[at + width]);
      }
    }
    for (let i = 0, j = 0; i < rows && j < columns;) {
      if (a[head + i] === b[head + j]) pairs.push([head + i++, head + j++]);
      else if (best[(i + 1) * width + j] >= best[i * width + j + 1]) i++;
      else j++;
    }
  }
  for (let i = tail; i > 0; i--) pairs.push([a.length - i, b.length - i]);
  return gathered(pairs, a, b);
}

/** Moves a match that stands alone up to the next one where it can: the space before a word belongs with the word. */
function gathered(pairs: Array<[number, number]>, a: string[], b: string[]): Array<[number, number]> {
  for (let k = pairs.length - 2; k >= 0; k--) {
    const [i, j] = pairs[k];
    const [nextI, nextJ] = pairs[k + 1];
    const [previousI, previousJ] = pairs[k - 1] ?? [-1, -1];
    const attached = previousI === i - 1 && previousJ === j - 1;
    if (!attached && a[nextI - 1] === a[i] && b[nextJ - 1] === a[i]) pairs[k] = [nextI - 1, nextJ - 1];
  }
  return pairs;
}
