export type SavedFrequencies = Array<[key: string, [share: number, tick: number]]>;

const KEEP = 1 - 1 / 64;
/** Reached after 19 intervals in a row, which is before a population scores. */
const FREQUENT = 0.25;
const NEGLIGIBLE = 0.005;
const SWEEP_EVERY = 64;

/** For `exclude_frequent`: the share of recent intervals in which each value was present. */
export class Frequencies {
  private readonly shares: Map<string, [share: number, tick: number]>;

  constructor(saved: SavedFrequencies = []) {
    this.shares = new Map(saved);
  }

  isFrequent(key: string, tick: number): boolean {
    return this.shareOf(key, tick) > FREQUENT;
  }

  observe(keys: Set<string>, tick: number): void {
    for (const key of keys) this.shares.set(key, [this.shareOf(key, tick) + 1 - KEEP, tick]);
    if (tick % SWEEP_EVERY !== 0) return;
    for (const key of this.shares.keys()) if (this.shareOf(key, tick) < NEGLIGIBLE) this.shares.delete(key);
  }

  save(): SavedFrequencies {
    return [...this.shares];
  }

  private shareOf(key: string, tick: number): number {
    const known = this.shares.get(key);
    return known ? known[0] * KEEP ** (tick - known[1]) : 0;
  }
}
