import type { Skeleton, Wording } from './skeleton';

const MULTIPLIER = 0x01000193;

/** How many kinds may differ in one loose word before that word is taken for a value. Short messages need more proof. */
const siblingLimit = (words: number): number => (words >= 4 ? 3 : words === 3 ? 6 : 16);

interface Entry<T> {
  item: T;
  /** Entries added earlier win. */
  rank: number;
  skeleton: Skeleton;
  /** The position at which any loose word will do, or -1. */
  open: number;
  /** Whether an earlier entry is one word away, and so might take some messages with these very words. */
  contested: boolean;
}

/** An entry filed under its words less the one at `omitted` (-1 for none). */
interface Posting<T> {
  entry: Entry<T>;
  omitted: number;
  next: Posting<T> | undefined;
}

function keyOf(words: number[], omitted: number): number {
  let key = 0;
  for (let i = 0; i < words.length; i++) if (i !== omitted) key = (Math.imul(key, MULTIPLIER) + words[i]) | 0;
  return key;
}

function sameWords(a: number[], omittedA: number, b: number[], omittedB: number): boolean {
  const length = a.length - (omittedA < 0 ? 0 : 1);
  if (length !== b.length - (omittedB < 0 ? 0 : 1)) return false;
  for (let k = 0, i = 0, j = 0; k < length; k++, i++, j++) {
    if (i === omittedA) i++;
    if (j === omittedB) j++;
    if (a[i] !== b[j]) return false;
  }
  return true;
}

/** Whether `shorter` has a value just where `longer` has its extra word. */
const hasValueFor = (shorter: Skeleton, longer: Skeleton, at: number): boolean =>
  shorter.values[at] === longer.values[at] + longer.values[at + 1] + 1;

function accepts({ entry, omitted }: Posting<unknown>, skeleton: Skeleton, own: number): boolean {
  if (own < 0) return omitted < 0 || hasValueFor(skeleton, entry.skeleton, omitted);
  return omitted < 0 ? hasValueFor(entry.skeleton, skeleton, own) : own === omitted && entry.open === own;
}

const omissions = ({ words, loose }: Skeleton): number[] => (words.length < 2 ? [-1] : [-1, ...loose]);

/**
 * Finds the kind that a message belongs to: the one with the same words, or one word away where that word is a value.
 * A message is compared with a kind's first message only, and the oldest match wins. So a kind never drifts, and a
 * message that has been given a kind is given the same one ever after.
 */
export class SkeletonIndex<T> {
  private readonly postings = new Map<number, Posting<T>>();
  private size = 0;

  find(wording: Wording): T | undefined {
    const { words } = wording;
    for (let posting = this.postings.get(keyOf(words, -1)); posting; posting = posting.next) {
      const { entry, omitted } = posting;
      if (omitted < 0 && !entry.contested && sameWords(words, -1, entry.skeleton.words, -1))
        return entry.item;
    }
    const skeleton = wording.skeleton();
    let oldest: Entry<T> | undefined;
    this.visitNeighbours(skeleton, (posting, own) => {
      if (accepts(posting, skeleton, own) && !(oldest && oldest.rank < posting.entry.rank))
        oldest = posting.entry;
    });
    return oldest?.item;
  }

  add(skeleton: Skeleton, item: T): void {
    const entry: Entry<T> = { item, rank: this.size++, skeleton, open: -1, contested: false };
    const siblings = new Map<number, number>();
    this.visitNeighbours(skeleton, ({ omitted }, own) => {
      if (own !== omitted) entry.contested = true;
      else siblings.set(own, (siblings.get(own) ?? 0) + 1);
    });
    entry.open =
      skeleton.loose.find((at) => (siblings.get(at) ?? 0) >= siblingLimit(skeleton.words.length)) ?? -1;
    for (const omitted of omissions(skeleton)) {
      const key = keyOf(skeleton.words, omitted);
      this.postings.set(key, { entry, omitted, next: this.postings.get(key) });
    }
  }

  private visitNeighbours(skeleton: Skeleton, visit: (posting: Posting<T>, own: number) => void): void {
    for (const own of omissions(skeleton)) {
      for (let posting = this.postings.get(keyOf(skeleton.words, own)); posting; posting = posting.next) {
        if (sameWords(skeleton.words, own, posting.entry.skeleton.words, posting.omitted))
          visit(posting, own);
      }
    }
  }
}
