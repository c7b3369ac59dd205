import type { Turn } from '../model';
import { scoreOf } from '../../scores/grade';

type Streak = [strikes: number, score: number, last: number];
export type SavedOutliers = Array<[member: string, Streak]>;

/** Fixed, so that what a population learns does not depend on the sensitivity. */
const OUTLIER = 2e-4;
/** A member's score is halved once it has been as far out in this many intervals. */
const HALVED_AFTER = 32;
/** A score of this many times the member's highest is news again. */
const WORSE = 1.5;
/** A member that was an outlier at most this many intervals ago has not just become one. */
const STREAK_GAP = 3;
const MOST_KEPT = 1000;
const MEMBER_BYTES = 150;

/** A member in one interval. */
export interface Standing {
  member: string;
  probability: number;
}

/**
 * Members far outside their population. They are kept out of what it learns, so that one scanner does not
 * hide the next, and one that is always there fades by itself.
 */
export class Outliers {
  private readonly streaks: Map<string, Streak>;

  constructor(saved: SavedOutliers = []) {
    this.streaks = new Map(saved);
  }

  get bytes(): number {
    return this.streaks.size * MEMBER_BYTES;
  }

  /** The probability, raised for a member that has often been this far out. */
  faded({ member, probability }: Standing): number {
    if (probability >= 1) return 1;
    const [strikes, score] = this.streaks.get(member) ?? [0, 0];
    if (scoreOf(probability) > WORSE * score) return probability;
    return probability ** (1 / (1 + (strikes / HALVED_AFTER) ** 2));
  }

  /**
   * Notes the outliers, and returns whom the population learns from: the others, and the mildest of those that
   * have just become one (all of them while warming up), so that what keeps happening becomes normal.
   * Outliers that make up over a quarter of `members` are learned too.
   */
  sift<T extends Standing>(turn: Turn, standings: T[], members: number, updates: number): T[] {
    const { plan, time } = turn;
    const outliers = standings.filter(({ probability }) => probability < OUTLIER);
    const newcomers = outliers
      .filter(
        ({ member }) =>
          time - (this.streaks.get(member)?.[2] ?? -Infinity) > STREAK_GAP * plan.config.interval_ms,
      )
      .sort((a, b) => b.probability - a.probability);
    const learned = new Set(updates < plan.warmUp ? newcomers : newcomers.slice(0, 1));
    for (const { member, probability } of outliers) {
      const [strikes, highest] = this.streaks.get(member) ?? [0, 0];
      const score = scoreOf(probability);
      // Setting it anew keeps the map in order of the last strike.
      this.streaks.delete(member);
      this.streaks.set(member, [score > WORSE * highest ? 1 : strikes + 1, Math.max(score, highest), time]);
    }
    for (const [member, [, , last]] of this.streaks) {
      if (this.streaks.size <= MOST_KEPT && time - last <= plan.pruneAfter * plan.config.interval_ms) break;
      this.streaks.delete(member);
    }
    if (outliers.length === 0 || outliers.length > members / 4) return standings;
    return standings.filter((standing) => standing.probability >= OUTLIER || learned.has(standing));
  }

  save(): SavedOutliers {
    return [...this.streaks];
  }
}
