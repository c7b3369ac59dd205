import type { TimeRange } from '../advice';

/** At most `most` separate ranges, in order, that cover the given ones. The narrowest gaps are closed first. */
export function covered(ranges: TimeRange[], most: number): TimeRange[] {
  const joined = (sorted: TimeRange[], gap: number): TimeRange[] => {
    const result: TimeRange[] = [];
    for (const { start, end } of sorted) {
      const last = result.at(-1);
      if (last && start - last.end <= gap) last.end = Math.max(last.end, end);
      else result.push({ start, end });
    }
    return result;
  };
  const apart = joined(
    [...ranges].sort((a, b) => a.start - b.start),
    0,
  );
  const gaps = apart.slice(1).map(({ start }, i) => start - apart[i].end);
  return joined(apart, gaps.sort((a, b) => b - a)[most - 1] ?? 0);
}
