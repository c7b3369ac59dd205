import type { Season } from '../models/temporal/verdict';

interface Observation {
  feature: string;
  actual: number;
  expected: number;
  /** The start of the interval, in epoch milliseconds. */
  time: number;
  timeZone: string;
  season?: Season;
}

const plain = new Intl.NumberFormat('en-US', { maximumFractionDigits: 20 });
const clocks = new Map<string, Intl.DateTimeFormat>();

/** Words an anomaly: "errors was 412, 4.1 times the 100 expected on a Tuesday at 14:00". */
export function sentenceOf({ feature, actual, expected, time, timeZone, season }: Observation): string {
  if (Number.isNaN(actual)) return `${feature} had no value`;
  if (Number.isNaN(expected)) return `${feature} was ${figure(actual, 3)}`;
  const digits = digitsToTellApart(actual, expected);
  const was = figure(actual, digits);
  const usual = figure(expected, digits);
  const when = occasion(time, timeZone, season);
  if (was === usual)
    return `${feature} was ${was}, as expected${when}, but the pattern around it was unusual`;
  return `${feature} was ${was}, ${comparison(actual, expected)} the ${usual} expected${when}`;
}

function comparison(actual: number, expected: number): string {
  const side = actual > expected ? 'above' : 'below';
  const ratio = actual / expected;
  if (actual <= 0 || expected <= 0 || ratio >= 1e6) return side;
  if (ratio >= 2) return `${figure(ratio, 2)} times`;
  const percent = Math.round(Math.abs(ratio - 1) * 100);
  return percent < 1 || (percent === 100 && ratio < 1) ? side : `${percent}% ${side}`;
}

function digitsToTellApart(a: number, b: number): number {
  for (let digits = 3; digits <= 10; digits++) if (figure(a, digits) !== figure(b, digits)) return digits;
  return 3;
}

/** Every whole digit, and decimals up to `digits` significant ones; powers of ten where that is hard to read. */
function figure(value: number, digits: number): string {
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (size < 1e-4 || size >= 1e15) return value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');
  return plain.format(size >= 10 ** (digits - 1) ? Math.round(value) : Number(value.toPrecision(digits)));
}

function occasion(time: number, timeZone: string, season: Season | undefined): string {
  if (!season) return '';
  let clock = clocks.get(timeZone);
  if (!clock) {
    const fields = { weekday: 'long', hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const;
    clock = new Intl.DateTimeFormat('en-US', { timeZone, ...fields });
    clocks.set(timeZone, clock);
  }
  const { weekday, hour, minute } = Object.fromEntries(
    clock.formatToParts(time).map((p) => [p.type, p.value]),
  );
  return `${season === 'weekly' ? ` on a ${weekday}` : ''} at ${hour}:${minute}`;
}
