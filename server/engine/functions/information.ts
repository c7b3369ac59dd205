/** How many characters the two have in common at their start, and then at their end. */
function overlap(a: string, b: string): [start: number, end: number] {
  const shorter = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  return [start, end];
}

/**
 * About the bytes that the texts compress to: one for each, plus the entropy of the characters that it does
 * not share with its neighbour in sorted order. A real compressor's output would change with its release.
 */
export function informationOf(texts: Set<string>): number {
  const counts = new Map<number, number>();
  let [previous, total] = ['', 0];
  for (const text of [...texts].sort()) {
    const [start, end] = overlap(previous, text);
    for (let i = start; i < text.length - end; i++, total++) {
      const code = text.charCodeAt(i);
      counts.set(code, (counts.get(code) ?? 0) + 1);
    }
    previous = text;
  }
  let bits = 0;
  for (const count of counts.values()) bits += count * Math.log2(total / count);
  return texts.size + Math.ceil(bits / 8);
}
