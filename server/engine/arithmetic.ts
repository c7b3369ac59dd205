/** Sizes beyond this, or below its inverse, would not fit the 32-bit numbers that are kept, nor their sums. */
export const LARGEST = 1e30;

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

export function clip(value: number, limit: number): number {
  return clamp(value, -limit, limit);
}

/** The remainder that is never negative, for times before 1970. */
export function modulo(value: number, divisor: number): number {
  return value - Math.floor(value / divisor) * divisor;
}

/** Of a positive base. It is quicker than `**`, which is exact to the last bit. */
export function power(base: number, exponent: number): number {
  return base === 1 ? 1 : Math.exp(exponent * Math.log(base));
}
