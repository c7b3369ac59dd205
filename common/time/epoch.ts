/** Times written as a count since 1970. */

/** How many of a second, a millisecond, a microsecond and a nanosecond make a millisecond. */
const UNITS = [1e-3, 1, 1e3, 1e6];
/** The year 5138 in one unit, and 1973 in the next. */
const LARGEST_GUESSED = 1e14;
const END_OF_9999 = 253_402_300_800_000;

/** Epoch milliseconds, or NaN. Unless it is given, the size of the count tells its unit. */
export function epochTime(
  count: number,
  perMillisecond: number = UNITS.find((unit) => Math.abs(count) / unit < LARGEST_GUESSED) ?? NaN,
): number {
  // 1700000000.123 * 1000 is a hair under the whole number that it stands for.
  const time = Math.floor(count / perMillisecond + 1e-3);
  return Math.abs(time) < END_OF_9999 ? time : NaN;
}

/** Whether a bare number would be a time in the years 2001 to 2039, in any unit. */
export function isRecentEpoch(count: number): boolean {
  return UNITS.some((unit) => count >= 1e12 * unit && count < 2.2e12 * unit);
}
