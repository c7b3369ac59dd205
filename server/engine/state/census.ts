import { hashString } from '../random';

export type SavedCensus = [halvings: number, hashes: number[]];

const MOST_KEPT = 8192;

/** Counts distinct texts in bounded memory: exactly up to 8,192, then to about 2% from a sample of their hashes. */
export class Census {
  private halvings: number;
  private readonly hashes: Set<number>;

  constructor([halvings, hashes]: SavedCensus = [0, []]) {
    this.halvings = halvings;
    this.hashes = new Set(hashes);
  }

  /** The census of all that these have counted. */
  static of(parts: SavedCensus[]): Census {
    const census = new Census([Math.max(...parts.map(([halvings]) => halvings)), []]);
    for (const [, hashes] of parts) for (const hash of hashes) census.keep(hash);
    return census;
  }

  get count(): number {
    return this.hashes.size * 2 ** this.halvings;
  }

  add(text: string): void {
    this.keep(hashString(text) | 0);
  }

  save(): SavedCensus {
    return [this.halvings, [...this.hashes]];
  }

  private keep(hash: number): void {
    if (Math.clz32(hash) < this.halvings || this.hashes.add(hash).size <= MOST_KEPT) return;
    this.halvings++;
    for (const kept of this.hashes) if (Math.clz32(kept) < this.halvings) this.hashes.delete(kept);
  }
}
