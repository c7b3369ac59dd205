import type { Cell } from '../buckets/cell';
import type { ByteReader, ByteWriter } from '../state/bytes';
import { compareText } from '../entity';
import type { Measure } from '../plan';

const KEEP = 1 - 1 / 64;
/** Values remembered for each influencer. The table grows to twice this between trims. */
const LARGEST = 32;
const VALUE_BYTES = 100;

/** How much of a count or sum each influencer value usually makes up. */
export class Shares {
  private total: number;
  private readonly amounts: Array<Map<string, number>>;

  constructor(influencers: number, reader?: ByteReader) {
    this.total = reader?.f64() ?? 0;
    this.amounts = Array.from(
      { length: influencers },
      () => new Map(reader && Array.from({ length: reader.uint() }, () => [reader.string(), reader.f64()])),
    );
  }

  get bytes(): number {
    return this.amounts.reduce((bytes, amounts) => bytes + amounts.size * VALUE_BYTES, 0);
  }

  /** By value, as parts of 1. */
  of(influencer: number): Map<string, number> {
    const amounts = this.total > 0 ? [...this.amounts[influencer]] : [];
    return new Map(amounts.map(([value, amount]) => [value, amount / this.total]));
  }

  learn(cell: Cell, measure: Measure, whole: number): void {
    this.total = this.total * KEEP + whole;
    this.amounts.forEach((amounts, i) => {
      for (const [value, amount] of amounts) amounts.set(value, amount * KEEP);
      for (const [value, part] of cell.parts[i]) {
        amounts.set(value, (amounts.get(value) ?? 0) + (part.read(measure) || 0));
      }
      if (amounts.size <= 2 * LARGEST) return;
      const ranked = [...amounts].sort((a, b) => b[1] - a[1] || compareText(a[0], b[0]));
      this.amounts[i] = new Map(ranked.slice(0, LARGEST));
    });
  }

  save(writer: ByteWriter): void {
    writer.f64(this.total);
    for (const amounts of this.amounts) {
      writer.uint(amounts.size);
      for (const [value, amount] of amounts) writer.string(value).f64(amount);
    }
  }
}
