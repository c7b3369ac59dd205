type Sighting = [presences: number, hitsByMember?: Array<[member: string, hits: number]>];
export type SavedSightings = [intervals: number, values: Array<[value: string, Sighting]>];

/** A value that more members than this have shown is never rare again, and they are not listed. */
export const MOST_MEMBERS = 5;
export const SIGHTING_BYTES = 200;
/** A value this common among the intervals is not looked at further. */
const COMMON = 0.2;

/** How often each by value was present and, in a population, with whom. */
export class Sightings {
  intervals: number;
  private readonly values: Map<string, Sighting>;
  /** `probability` by presences, until the next change. */
  private readonly known = new Map<number, number>();

  constructor([intervals, values]: SavedSightings = [0, []]) {
    this.intervals = intervals;
    this.values = new Map(values);
  }

  get size(): number {
    return this.values.size;
  }

  has(value: string): boolean {
    return this.values.has(value);
  }

  presences(value: string): number {
    return this.values.get(value)?.[0] ?? 0;
  }

  /** Who has shown the value, and how often; none once it is common. */
  members(value: string): Sighting[1] {
    const sighting = this.values.get(value);
    return sighting ? sighting[1] : [];
  }

  /**
   * By Good and Turing, an interval holds a value seen at most k times with a chance q of about the
   * presences of all values seen at most k + 1 times, over the intervals. That cannot fall below one in
   * the number of intervals, so it is cubed to share a threshold with other functions; the factor k + 1
   * lets a value become familiar through a few sightings.
   */
  probability(presences: number): number {
    const enough = (COMMON * (this.intervals + 1)) / (presences + 1);
    if (presences >= enough) return 1;
    let probability = this.known.get(presences);
    if (probability !== undefined) return probability;
    let asRare = 0.5;
    for (const [other] of this.values.values()) {
      if (other <= presences + 1) asRare += other;
      if (asRare >= enough) break;
    }
    probability = asRare >= enough ? 1 : ((asRare * (presences + 1)) / (this.intervals + 1)) ** 3;
    this.known.set(presences, probability);
    return probability;
  }

  add(value: string, member: string | undefined, hits: number): void {
    const sighting = this.values.get(value) ?? (member === undefined ? [0] : [0, []]);
    this.values.set(value, sighting);
    sighting[0]++;
    const members = sighting[1];
    if (member === undefined || !members) return;
    const own = members.find(([name]) => name === member);
    if (own) own[1] += hits;
    else if (members.push([member, hits]) > MOST_MEMBERS) sighting.pop();
  }

  endInterval(): void {
    this.intervals++;
    this.known.clear();
  }

  /** A value seen once is forgotten at the third halving. */
  halve(): void {
    this.intervals /= 2;
    for (const [value, sighting] of this.values) {
      sighting[0] /= 2;
      for (const member of sighting[1] ?? []) member[1] /= 2;
      if (sighting[0] < 0.2) this.values.delete(value);
    }
  }

  save(): SavedSightings {
    return [this.intervals, [...this.values]];
  }
}
