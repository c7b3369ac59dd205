/** A sum that carries its own rounding error (Knuth's two-sum), so the order of terms shows only near digit 32. */
export class ExactSum {
  high = 0;
  low = 0;

  add(term: number): void {
    const sum = this.high + term;
    const part = sum - this.high;
    this.low += this.high - (sum - part) + (term - part);
    this.high = sum;
  }

  get value(): number {
    return this.high + this.low;
  }
}

/**
 * Rounds away the digits in which OpenSearch's arithmetic and ours may differ: all but the first `digits`
 * of the value, or of `scale` where larger terms have cancelled. Whole numbers stay as they are.
 */
export function agreed(value: number, scale = 0, digits = 13): number {
  if (Number.isInteger(value)) return value;
  const decimals = digits - 1 - Math.floor(Math.log10(Math.max(Math.abs(value), scale)));
  if (decimals > 22) return Number(value.toPrecision(digits));
  const power = 10 ** Math.max(0, decimals);
  return Math.round(value * power) / power + 0;
}
