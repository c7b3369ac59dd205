import type { Blame, Interval, Scorer, ScorerSettings } from './scorer';

/** A series with more phrases than this is not made of phrases. */
const MOST_PHRASES = 24;
/** Values differ, for this scorer, by more than this share of their range. */
const ALIKE = 0.05;
const LENGTH = 3;

interface Phrasebook {
  /** The last two values, oldest first, and the phrases seen, one after another. */
  latest: number[];
  phrases: number[];
  range: number;
  /** Phrases since the last new one. */
  familiar: number;
  /** The last phrase was new, but either of two values could have been at fault. */
  waiting: number;
  /** The series has turned out not to be made of phrases. */
  idle: number;
}

/**
 * For series that switch between a few short sequences, as 1 2 3 and 2 4 5: a phrase of three values that has never
 * been seen. To the forest, a shingle with one wrong step looks like a rare order of right ones. The statistic is the
 * root of the number of known phrases before it.
 */
export class SequenceScorer implements Scorer {
  readonly state: { books: Phrasebook[] };

  constructor(
    { features }: ScorerSettings,
    private readonly parameters: { floor: number },
  ) {
    const book = (): Phrasebook => ({ latest: [], phrases: [], range: 0, familiar: 0, waiting: 0, idle: 0 });
    this.state = { books: features.map(book) };
  }

  measure({ residuals }: Interval, f: number): number {
    const book = this.state.books[f];
    if (!isNew(book, residuals[f].value) || book.familiar < this.parameters.floor ** 2) return 0;
    const { ambiguous, distance } = misfit(book, residuals[f].value);
    // A value that fits no phrase at all is the other scorers' business.
    if ((ambiguous && !book.waiting) || distance > ALIKE * book.range || !isSpoken(book, residuals[f].value))
      return 0;
    return Math.sqrt(book.familiar);
  }

  floor(): number {
    return this.parameters.floor;
  }

  blame({ residuals }: Interval, lead: number): Blame {
    const { age, departure } = misfit(this.state.books[lead], residuals[lead].value);
    return { age, departures: residuals.map((_, f) => (f === lead ? departure : 0)) };
  }

  learn({ residuals }: Interval): void {
    for (let f = 0; f < residuals.length; f++) {
      const book = this.state.books[f];
      const { value } = residuals[f];
      if (book.idle || Number.isNaN(value)) continue;
      // A series that stands still, or says much, is not made of phrases.
      if (
        book.phrases.length > LENGTH * MOST_PHRASES ||
        book.latest.filter((each) => Math.abs(each - value) <= ALIKE * book.range).length === LENGTH - 1
      ) {
        Object.assign(book, { idle: 1, phrases: [], latest: [] });
        continue;
      }
      if (!isNew(book, value)) [book.familiar, book.waiting] = [book.familiar + 1, 0];
      else if (!book.waiting && book.familiar >= this.parameters.floor ** 2 && misfit(book, value).ambiguous)
        book.waiting = 1;
      else {
        book.phrases.push(...book.latest, value);
        book.range = Math.max(...book.phrases) - Math.min(...book.phrases);
        book.familiar = book.waiting = 0;
      }
      book.latest = [...book.latest.slice(2 - LENGTH), value];
    }
  }
}

function isSpoken({ phrases, range }: Phrasebook, value: number): boolean {
  return phrases.some((each) => Math.abs(each - value) <= ALIKE * range);
}

function isNew({ latest, phrases, range }: Phrasebook, value: number): boolean {
  if (latest.length < LENGTH - 1 || Number.isNaN(value)) return false;
  for (let at = 0; at < phrases.length; at += LENGTH) {
    const distance =
      Math.abs(phrases[at] - latest[0]) +
      Math.abs(phrases[at + 1] - latest[1]) +
      Math.abs(phrases[at + 2] - value);
    if (distance <= ALIKE * range) return false;
  }
  return true;
}

/** Frees each value of the phrase in turn, and blames the one without which the phrase is best known. */
function misfit(
  { latest, phrases, range }: Phrasebook,
  value: number,
): { age: number; departure: number; distance: number; ambiguous: boolean } {
  const phrase = [...latest, value];
  const repairs = phrase.map((actual, free) => {
    const best = { age: LENGTH - 1 - free, departure: 0, distance: Infinity };
    for (let at = 0; at < phrases.length; at += LENGTH) {
      const distance = phrase.reduce(
        (sum, each, i) => sum + (i === free ? 0 : Math.abs(phrases[at + i] - each)),
        0,
      );
      if (distance <= best.distance)
        [best.distance, best.departure] = [distance, actual - phrases[at + free]];
    }
    return best;
  });
  const [first, second] = repairs.sort((a, b) => a.distance - b.distance);
  return { ...first, ambiguous: second.distance - first.distance <= ALIKE * range };
}
