/** The first and last row of a labelled window. */
export type Window = readonly [first: number, last: number];

export interface Tally {
  windows: number;
  hits: number;
  falseAlarms: number;
  points: number;
}

const FALSE_ALARM_WEIGHT = 0.11;

/** From almost 1 at the start of a window (-1), through 0 at its end, to -1 well after it. */
function sigmoid(position: number): number {
  return position > 3 ? -1 : 2 / (1 + Math.exp(5 * position)) - 1;
}

/** How many of a series' first rows are not scored. */
export function probationOf(rows: number): number {
  return Math.min(Math.floor(0.15 * rows), 750);
}

/** Scores one series by the standard profile of the Numenta Anomaly Benchmark. `alarms` are row numbers. */
export function tallyOf(rows: number, windows: readonly Window[], alarms: readonly number[]): Tally {
  const probation = probationOf(rows);
  const scored = alarms.filter((row) => row >= probation);
  const tally = { windows: 0, hits: 0, falseAlarms: 0, points: 0 };
  for (const [first, last] of windows.filter((window) => window[1] >= probation)) {
    const earliest = Math.min(...scored.filter((row) => row >= first && row <= last));
    tally.windows++;
    if (earliest <= last) tally.hits++;
    tally.points += earliest <= last ? sigmoid((earliest - last - 1) / (last - first + 1)) / sigmoid(-1) : -1;
  }
  for (const row of scored) {
    const before = windows.filter(([first]) => first <= row).pop();
    if (before && row <= before[1]) continue;
    tally.falseAlarms++;
    tally.points += FALSE_ALARM_WEIGHT * (before ? sigmoid((row - before[1]) / (before[1] - before[0])) : -1);
  }
  return tally;
}

export function sumOf(tallies: readonly Tally[]): Tally {
  const sum = (key: keyof Tally): number => tallies.reduce((total, tally) => total + tally[key], 0);
  return {
    windows: sum('windows'),
    hits: sum('hits'),
    falseAlarms: sum('falseAlarms'),
    points: sum('points'),
  };
}

/** 0 for a detector that never raises an alarm, 100 for a perfect one. */
export function nabScore({ points, windows }: Tally): number {
  return (100 * (points + windows)) / (2 * windows);
}
