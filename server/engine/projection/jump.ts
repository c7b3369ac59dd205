/** A change of level is a lone jump if it is this many times the size of every other. */
const LONE = 4;
/** It is believed once it has lasted this many intervals. */
const LASTING = 3;
/** Its size is taken from this many values on each side. */
const PAIRS = 4;

/**
 * Moves the values before a lone jump, such as a disk's one cleaning, to the level after it. Every model would
 * otherwise take the jump for a trend, or expect it again. A spike has two jumps and a regular cleaning has many.
 */
export function closeJump(values: Float64Array): void {
  // Over two intervals, since an average spreads a jump over both.
  const changeAt = (i: number): number => values[i + 1] - values[i - 1];
  let at = 1;
  for (let i = 2; i < values.length - 1; i++) if (Math.abs(changeAt(i)) > Math.abs(changeAt(at))) at = i;
  if (at < 2 || at + LASTING > values.length) return;
  const jump = changeAt(at);
  let usual = 0;
  for (let i = 1; i < values.length - 1; i++) {
    if (Math.abs(i - at) < 2) continue;
    if (LONE * Math.abs(changeAt(i)) >= Math.abs(jump)) return;
    usual += changeAt(i) / values.length;
  }
  const pairs = Math.min(PAIRS, at, values.length - 1 - at);
  let size = 0;
  for (let k = 1; k <= pairs; k++) size += (values[at + k] - values[at - k] - k * usual) / pairs;
  for (let i = 0; i < at; i++) values[i] += size;
  values[at] = (values[at - 1] + values[at + 1]) / 2;
}
