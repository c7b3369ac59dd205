/** How a detector's entities are divided: by ranges of one split field, which an index can look up. */

/** How the field's values are ordered in the index. */
export type Ordering = 'text' | 'number' | 'ip';

export interface Ranges {
  /** The split field, as the detector names it. */
  field: string;
  /** The field that is searched: the same, or its keyword sub-field. */
  searched: string;
  ordering: Ordering;
  /** Rising. Each is where a partition begins, from the second on. The first also has the documents without a value. */
  bounds: string[];
}

/** Between the values of a document that has several, in the name of its entity. */
const JOINER = ',';
const IPV4 = /^(\d+)\.(\d+)\.(\d+)\.(\d+)(,|$)/;
/** From here on, JavaScript and Lucene order characters differently. */
const FIRST_SURROGATE = 0xd800;

/** What a value is compared by; NaN is below every bound. A document with several values goes by its first. */
function rankOf(ordering: Ordering, value: string): string | number {
  if (ordering === 'text') return value;
  if (ordering === 'number') return parseFloat(value);
  const bytes = IPV4.exec(value)?.slice(1, 5) ?? [NaN];
  return bytes.reduce<number>((address, byte) => address * 256 + Number(byte), 0);
}

/** Gives the partition of an entity, by its value of the field. */
export function ownerIn({ ordering, bounds }: Ranges): (value: string) => number {
  const ranks = bounds.map((bound) => rankOf(ordering, bound));
  return (value) => {
    const rank = rankOf(ordering, value);
    let [low, high] = [0, ranks.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (rank >= ranks[middle]) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}

/** Values below a partition's range that, joined with a second value, may give a name within it. */
export function stemsOf({ ordering, bounds }: Ranges, partition: number): string[] {
  const bound = ordering === 'text' ? (bounds[partition - 1] ?? '') : '';
  return bound.split('').flatMap((character, at) => (character <= JOINER ? [bound.slice(0, at)] : []));
}

/** Whether a search for the partition's range may rightly give an entity of another. */
export function mayOverlap(value: string, stems: string[]): boolean {
  return value.includes(JOINER) || stems.includes(value);
}

/** The shortest bound that parts two neighbouring values. Undefined if both sides cannot agree on one. */
function boundBetween(ordering: Ordering, below: string, above: string): string | undefined {
  if (ordering !== 'text') {
    const [first] = above.split(JOINER);
    const isExact = Number.isSafeInteger(rankOf(ordering, first));
    return isExact && rankOf(ordering, below) !== rankOf(ordering, first) ? first : undefined;
  }
  for (let at = 0; at < above.length && above.charCodeAt(at) < FIRST_SURROGATE; at++)
    if (above[at] !== below[at]) return above.slice(0, at + 1);
  return undefined;
}

/** Up to `count - 1` bounds, between which lie about equally many of the values. */
export function evenBounds(ordering: Ordering, values: string[], count: number): string[] {
  const ranked = values
    .map((value) => ({ value, rank: rankOf(ordering, value) }))
    .map(({ value, rank }) => ({ value, rank: Number.isNaN(rank) ? -Infinity : rank }))
    .sort((a, b) => (a.rank < b.rank ? -1 : a.rank > b.rank ? 1 : 0));
  const bounds: string[] = [];
  for (let at = 1; at < ranked.length && bounds.length < count - 1; at++) {
    if (at < ((bounds.length + 1) * ranked.length) / count) continue;
    const bound = boundBetween(ordering, ranked[at - 1].value, ranked[at].value);
    if (bound !== undefined) bounds.push(bound);
  }
  return bounds;
}
