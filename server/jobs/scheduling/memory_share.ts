/**
 * The most that one run may hold, given what the others want: its max-min fair share of the budget. Runs
 * that want less than an equal part keep what they want, and the rest is divided equally.
 */
export function memoryShare(budget: number, othersWant: number[]): number {
  let [left, sharers] = [budget, othersWant.length + 1];
  for (const wanted of [...othersWant].sort((a, b) => a - b)) {
    if (wanted >= left / sharers) break;
    left -= wanted;
    sharers--;
  }
  return Math.floor(left / sharers);
}
