export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;

/** The last millisecond that a JavaScript date can hold. */
export const LAST_TIME = 8.64e15;

const UNITS = new Map([
  ['y', 365 * DAY],
  ['M', 30 * DAY],
  ['w', WEEK],
  ['d', DAY],
  ['h', HOUR],
  ['m', MINUTE],
  ['s', SECOND],
  ['ms', 1],
]);

/** Milliseconds for `90s`, `1.5h` or a bare number of milliseconds; undefined for anything else. */
export function parseDuration(text: string | number): number | undefined {
  const match = /^(\d{1,16}(?:\.\d{1,9})?) ?([a-zA-Z]{0,2})$/.exec(String(text).trim());
  if (!match) return undefined;
  const unit = UNITS.get(match[2] || 'ms') ?? UNITS.get(match[2].toLowerCase());
  const milliseconds = unit === undefined ? NaN : Math.round(Number(match[1]) * unit);
  return Number.isSafeInteger(milliseconds) ? milliseconds : undefined;
}

/** The shortest exact spelling in days or smaller units: 5,400,000 is `90m`. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds === 0) return '0s';
  for (const [name, size] of UNITS) {
    if (size <= DAY && milliseconds % size === 0) return `${milliseconds / size}${name}`;
  }
  return `${milliseconds}ms`;
}

const WORDS: Array<[string, number]> = [
  ['day', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
];

/** A rounded duration for sentences: `1 hour`, `90 minutes`, `3 days`. */
export function describeDuration(milliseconds: number): string {
  const fits = ([, size]: [string, number]): boolean => milliseconds === size || milliseconds >= 2 * size;
  const [word, size] = WORDS.find(fits) ?? ['second', SECOND];
  const count = Math.round(milliseconds / size);
  return `${count} ${word}${count === 1 ? '' : 's'}`;
}

/** The start of the interval that holds `time`. Intervals are aligned to the epoch. */
export function intervalStart(time: number, intervalMs: number): number {
  return Math.floor(time / intervalMs) * intervalMs;
}
