/** Units, and the one way that values are written in sentences, charts, tables and alerts. */
import { z } from 'zod';

/** The sizes that a quantity is written in, smallest first, each with what follows the number. */
type Scale = ReadonlyArray<readonly [size: number, suffix: string]>;

const TIME: Scale = [
  [1, ' ns'],
  [1e3, ' µs'],
  [1e6, ' ms'],
  [1e9, ' s'],
  [60e9, ' min'],
  [3600e9, ' h'],
  [86_400e9, ' d'],
];
const powers = (base: number, suffixes: string[]): Scale =>
  suffixes.map((text, i) => [base ** i, ` ${text}`]);
const perSecond = (scale: Scale): Scale => scale.map(([size, suffix]) => [size, `${suffix}/s`]);
const BYTES = powers(1024, ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB']);
const BITS = powers(1000, ['bit', 'kbit', 'Mbit', 'Gbit', 'Tbit']);
const PERCENT: Scale = [[1, '%']];
const PLAIN: Scale = [[1, '']];

interface Unit {
  /** For menus. */
  text: string;
  scale: Scale;
  /** One of this unit, in the scale's smallest. */
  size: number;
}

export const UNITS = {
  none: { text: 'Plain number', scale: PLAIN, size: 1 },
  ns: { text: 'Nanoseconds', scale: TIME, size: 1 },
  us: { text: 'Microseconds', scale: TIME, size: 1e3 },
  ms: { text: 'Milliseconds', scale: TIME, size: 1e6 },
  s: { text: 'Seconds', scale: TIME, size: 1e9 },
  min: { text: 'Minutes', scale: TIME, size: 60e9 },
  h: { text: 'Hours', scale: TIME, size: 3600e9 },
  d: { text: 'Days', scale: TIME, size: 86_400e9 },
  bytes: { text: 'Bytes', scale: BYTES, size: 1 },
  KiB: { text: 'Kibibytes', scale: BYTES, size: 2 ** 10 },
  MiB: { text: 'Mebibytes', scale: BYTES, size: 2 ** 20 },
  GiB: { text: 'Gibibytes', scale: BYTES, size: 2 ** 30 },
  bits: { text: 'Bits', scale: BITS, size: 1 },
  'bytes/s': { text: 'Bytes a second', scale: perSecond(BYTES), size: 1 },
  'bits/s': { text: 'Bits a second', scale: perSecond(BITS), size: 1 },
  percent: { text: 'Percent, 0 to 100', scale: PERCENT, size: 1 },
  fraction: { text: 'Percent, 0 to 1', scale: PERCENT, size: 100 },
} satisfies Record<string, Unit>;

export type UnitName = keyof typeof UNITS;

/** A name from `UNITS`, or other text such as `°C`, which is written after the number. */
export const unitSchema = z
  .string()
  .min(1)
  .max(24)
  .regex(/^[^\d\s\p{C}][^\p{C}]*$/u, 'must be a unit such as ms, bytes, percent or °C');

export function isUnitName(unit: string): unit is UnitName {
  return Object.hasOwn(UNITS, unit);
}

function unitNamed(unit: string = 'none'): Unit {
  return isUnitName(unit) ? UNITS[unit] : { text: unit, scale: [[1, ` ${unit}`]], size: 1 };
}

export function unitText(unit: string): string {
  return unitNamed(unit).text;
}

const formats = new Map<string, Intl.NumberFormat>();

function formatOf(notation: 'standard' | 'compact', digits: number): Intl.NumberFormat {
  const key = notation + digits;
  const format =
    formats.get(key) ?? new Intl.NumberFormat('en-US', { notation, maximumSignificantDigits: digits });
  formats.set(key, format);
  return format;
}

/** `digits` significant digits, but every whole one below ten million; powers of ten where that is hard to read. */
function figure(value: number, digits: number): string {
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (size < 1e-4 || size >= 1e15) return value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');
  if (size >= 1e7) return formatOf('compact', digits + 1).format(value);
  return formatOf('standard', Math.max(digits, Math.floor(Math.log10(size)) + 1)).format(value);
}

/** The step that suits a value: how many of the unit it is, and what follows the number. */
function stepFor(value: number, unit?: string): { size: number; suffix: string } {
  const { scale, size } = unitNamed(unit);
  // A value that rounds up to the next step is written in that: 1 s, not 1,000 ms.
  const amount = (Math.abs(value) || 1) * size * 1.0005;
  const [step, suffix] = scale.filter(([each]) => each <= amount).at(-1) ?? scale[0];
  return { size: step / size, suffix };
}

/** `185 ms` for 185,000,000 `ns`, `2.5%` for a `fraction` of 0.025, `13,259` without a unit. */
export function formatValue(value: number, unit?: string, digits: number = 3): string {
  if (!Number.isFinite(value)) return '–';
  const { size, suffix } = stepFor(value, unit);
  return figure(value / size, digits) + suffix;
}

/** Two values, with as many digits as it takes to tell them apart. */
export function formatApart(a: number, b: number, unit?: string): [string, string] {
  for (let digits = 3; digits <= 10; digits++) {
    const pair: [string, string] = [formatValue(a, unit, digits), formatValue(b, unit, digits)];
    if (pair[0] !== pair[1]) return pair;
  }
  return [formatValue(a, unit), formatValue(b, unit)];
}

/** The labels of an axis that reaches up to `largest`, all in one step. Room is short, so other text is left off. */
export function axisFor(largest: number, unit?: string): { size: number; label(value: number): string } {
  const { size, suffix } = stepFor(largest, unit !== undefined && isUnitName(unit) ? unit : undefined);
  const short = (value: number): string =>
    Math.abs(value) >= 1000 && Math.abs(value) < 1e15
      ? formatOf('compact', 4).format(value)
      : figure(value, 4);
  return { size, label: (value) => (value === 0 ? '0' : short(value / size) + suffix) };
}
