/** The first and last row in which an alarm finds an incident. */
export type Span = [first: number, last: number];

export interface Counts {
  found: number;
  missed: number;
  falseAlarms: number;
}

/** Labelled rows this near are one incident, and false alarms this near are one. */
const NEAR = 24;
const EARLY = 2;
const LATE = 5;

export function spansOf(labels: boolean[]): Span[] {
  const spans: Span[] = [];
  labels.forEach((labelled, row) => {
    if (!labelled) return;
    const open = spans.at(-1);
    if (open && row - (open[1] - LATE) <= NEAR) open[1] = row + LATE;
    else spans.push([row - EARLY, row + LATE]);
  });
  return spans;
}

export function isReal(spans: Span[], row: number): boolean {
  return spans.some(([first, last]) => row >= first && row <= last);
}

/** Rows before `from` are not scored, nor is an incident that starts there. `alarms` are rows, in order. */
export function countsOf(spans: Span[], alarms: number[], from: number): Counts {
  const scored = spans.filter(([first]) => first >= from);
  const found = scored.filter((span) => alarms.some((row) => isReal([span], row))).length;
  let [falseAlarms, last] = [0, -Infinity];
  for (const row of alarms) {
    if (row >= from && row - last > NEAR && !isReal(spans, row)) [falseAlarms, last] = [falseAlarms + 1, row];
  }
  return { found, missed: scored.length - found, falseAlarms };
}

export function pooled(counts: Counts[]): Counts {
  const sum = (key: keyof Counts): number => counts.reduce((total, each) => total + each[key], 0);
  return { found: sum('found'), missed: sum('missed'), falseAlarms: sum('falseAlarms') };
}

export function f1Of({ found, missed, falseAlarms }: Counts): number {
  return (2 * found) / (2 * found + missed + falseAlarms);
}
