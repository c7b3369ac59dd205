/** Numbers that are written with a unit, as dashboards and logs write them: `612 ms`, `1.01 GiB`, `5.2K req/s`. */
import type { DecimalMark } from '../../../common/file_options';
import { readNumber } from '../../../common/numbers';

export interface Quantity {
  value: number;
  /** What all sizes of its kind are scaled to: `ms`, `bytes`, `bytes/s`, `bits/s`, a unit as written, or none. */
  unit: string;
}

const LONGEST = 60;
const PREFIXES = 'KMGTP';
const MILLISECONDS: Array<[RegExp, number]> = [
  [/^(?:ns|nsecs?|nanoseconds?)$/, 1e-6],
  [/^(?:[uµμ]s|usecs?|microseconds?)$/, 1e-3],
  [/^(?:ms|msecs?|milliseconds?)$/, 1],
  [/^(?:s|secs?|seconds?)$/, 1e3],
  [/^(?:m|mins?|minutes?)$/, 60e3],
  [/^(?:h|hrs?|hours?)$/, 3600e3],
  [/^(?:d|days?)$/, 86_400e3],
  [/^weeks?$/, 604_800e3],
];
const SHORT = new Map(Object.entries({ k: 1e3, K: 1e3, M: 1e6, Mil: 1e6, Bil: 1e9, G: 1e9, Tri: 1e12 }));

function scaleOf(suffix: string, isSpaced: boolean): [unit: string, size: number] | undefined {
  const short = SHORT.get(suffix);
  if (short) return ['', short];
  // Alone, `m` is as often metres or thousandths of a core.
  if (suffix === 'm') return ['m', 1];
  const time = MILLISECONDS.find(([spelling]) => spelling.test(suffix));
  if (time) return ['ms', time[1]];
  const [, prefix, binary, base] =
    /^(?:([kKMGTP])(i?))?(B|[Bb]ytes?|(?:B|b|bits?)(?:\/s|ps)|bits?|b|Wh?|V|A|Hz|(?<=i))$/.exec(suffix) ?? [];
  if (base !== undefined) {
    const size = prefix ? (binary ? 1024 : 1000) ** (PREFIXES.indexOf(prefix.toUpperCase()) + 1) : 1;
    if (/[/p]s$/.test(base)) return [base[0] === 'B' ? 'bytes/s' : 'bits/s', size];
    return [base.startsWith('bit') ? 'bits' : /^(?:b|$)/i.test(base) ? 'bytes' : base, size];
  }
  const [, times = '', rest] = /^(?:(K|k|M|Mil|Bil) )?(°[CF]|[\p{L}²³/]{1,12})$/u.exec(suffix) ?? [];
  if (!rest || !(isSpaced || times || /[°/]/.test(rest))) return undefined;
  return [rest, SHORT.get(times) ?? 1];
}

/** Go's `1m30.5s`, and `2h 5m`. */
function compoundDuration(text: string): Quantity | undefined {
  if (!/^(?:\d+(?:\.\d+)?(?:ms|[dhms]) ?){2,4}$/.test(text)) return undefined;
  let value = 0;
  for (const [, count, unit] of text.matchAll(/([\d.]+)([a-z]+)/g)) {
    value += Number(count) * (MILLISECONDS.find(([spelling]) => spelling.test(unit))?.[1] ?? NaN);
  }
  return { value, unit: 'ms' };
}

/** Undefined for a plain number too. */
export function readQuantity(value: unknown, decimal: DecimalMark): Quantity | undefined {
  if (typeof value !== 'string' || value.length > LONGEST) return undefined;
  const [, digits, space, suffix] = /^([-+−]?\p{Sc}?\d[\d.,]*)(\s?)([\p{L}°].*)$/u.exec(value) ?? [];
  const number = suffix === undefined ? undefined : readNumber(digits, decimal);
  if (number === undefined) return undefined;
  const scale = scaleOf(suffix, space !== '');
  if (!scale) return compoundDuration(value);
  return { value: Number((number * scale[1]).toPrecision(15)), unit: scale[0] };
}

/** A plain number, or a quantity in `unit`. Among quantities, only zero can do without its unit. */
export function readIn(unit: string, value: unknown, decimal: DecimalMark): number | undefined {
  const plain = readNumber(value, decimal);
  if (plain !== undefined) return unit === '' || plain === 0 ? plain : undefined;
  const quantity = readQuantity(value, decimal);
  return quantity?.unit === unit ? quantity.value : undefined;
}
