import type { Period, Quantity, Tallies, Tally } from '../../../common/breakdown';
import { pooled, quantile, sum } from './tallies';

/** A period is not normal if it has gone this far towards the incident's level, or as far the other way. */
const TAINTED = 1 / 4;

/** 1 for a rise, -1 for a drop. */
export type Sign = 1 | -1;

/** What the documents of any slice would have added up to, had the incident been like some normal periods. */
export class Baseline {
  /** The quotient in normal times; 0 for a total. */
  private readonly level: number;
  private readonly usualExposure: number;

  constructor(
    readonly quantity: Quantity,
    private readonly periods: Period[],
    /** All documents. */
    readonly whole: Tallies,
    /** Positions in `periods`. */
    readonly normal: number[],
    readonly sign: Sign,
  ) {
    const { amount, weight } = this.usual(whole);
    this.level = quantity.per ? amount / weight : 0;
    this.usualExposure = sum(normal.map((period) => exposureOf(quantity, periods[period], whole[period])));
  }

  usual(slice: Tallies): Tally {
    return pooled(slice, this.normal);
  }

  /** The size of a period, as a part of all normal ones. */
  scale(period: number = 0): number {
    return exposureOf(this.quantity, this.periods[period], this.whole[period]) / this.usualExposure;
  }

  /**
   * In a quotient, a slice is expected at its own usual level for its usual share of the weight, and at the general
   * level for the rest. So a slow place that grows counts as well as one that slows, and excesses add up to the change.
   */
  expected(slice: Tallies, period: number = 0, usual: Tally = this.usual(slice)): number {
    return (
      this.level * slice[period].weight + this.scale(period) * (usual.amount - this.level * usual.weight)
    );
  }

  /** Positive in the direction of the incident. */
  excess(slice: Tallies): number {
    return this.sign * (slice[0].amount - this.expected(slice));
  }

  /** The excess that each normal period had. */
  wobble(slice: Tallies): number[] {
    const usual = this.usual(slice);
    return this.normal.map((period) => slice[period].amount - this.expected(slice, period, usual));
  }

  /** How much of the activity a slice has, whatever its amount. */
  size(slice: Tallies): number {
    const { amount, per } = this.quantity;
    const usual = this.usual(slice);
    if (per) return Math.max(Math.abs(slice[0].weight), (Math.abs(usual.weight) * this.scale()) / 2);
    const before = usual.documents * this.scale();
    // Errors are to be expected where the traffic is, even if it has only just come.
    const isFiltered =
      amount.of === 'overshoot' || (amount.of === 'events' && (amount.where ?? amount.category));
    return isFiltered ? (before + slice[0].documents) / 2 : before;
  }
}

function exposureOf({ per }: Quantity, { start, end }: Period, { weight }: Tally): number {
  return per ? weight : end - start;
}

/** The quantity in each period: the quotient, or the total for a millisecond. Not finite where there is none. */
export function levelsOf(quantity: Quantity, periods: Period[], whole: Tallies): number[] {
  return periods.map((period, p) => whole[p].amount / exposureOf(quantity, period, whole[p]));
}

/**
 * The periods of one kind that are normal. An incident often flickers before it is noticed, so they are those near
 * the quartile on the far side from it, which holds even if most periods are tainted.
 */
export function normalPeriods(
  kind: Period['kind'],
  periods: Period[],
  levels: number[],
  sign: Sign,
): number[] {
  const offered = periods.flatMap((period, p) =>
    period.kind === kind && Number.isFinite(levels[p]) ? p : [],
  );
  const known = offered.map((period) => levels[period]);
  const anchor = quantile(known, 0.5 - sign / 4);
  const distances = known.map((level) => Math.abs(level - anchor));
  const reach = Math.max(quantile(distances, 0.5), TAINTED * Math.abs(levels[0] - anchor));
  return offered.filter((_, i) => distances[i] <= reach * (1 + 1e-9));
}
