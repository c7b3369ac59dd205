/** Compiles a filter list. An item may start or end with `*`, which stands for any text. */
export function matcherOf(items: readonly string[]): (value: string) => boolean {
  const [whole, starts, ends, inner] = [0, 1, 2, 3].map(() => new Set<string>());
  for (const item of items) {
    const [openStart, openEnd] = [item.startsWith('*'), item.length > 1 && item.endsWith('*')];
    const text = item.slice(openStart ? 1 : 0, openEnd ? -1 : undefined);
    (openStart ? (openEnd ? inner : ends) : openEnd ? starts : whole).add(text);
  }
  // One look-up for each length that occurs, however many items there are.
  const [startLengths, endLengths] = [starts, ends].map((texts) => [
    ...new Set([...texts].map((text) => text.length)),
  ]);
  const inners = [...inner];
  return (value) =>
    whole.has(value) ||
    startLengths.some((length) => starts.has(value.slice(0, length))) ||
    endLengths.some((length) => ends.has(value.slice(Math.max(0, value.length - length)))) ||
    inners.some((text) => value.includes(text));
}
