/** Whether a slice has more of a change than chance would give it. */
import type { Breakdown, Tallies, Tally } from '../../../common/breakdown';
import { clamp } from '../arithmetic';
import type { Baseline } from './baseline';
import { Dispersion } from './dispersion';
import { divergence, quantile, sum } from './tallies';

/** More lumps than this are as good as a normal distribution. */
const MOST_LUMPS = 1e9;
/** About so many must fall in a quarter of the documents before that quarter stands out. */
const FEWEST_LUMPS = 8;

interface Lumps {
  variance: number;
  /** What one of the events that make up the change adds. */
  size: number;
  /** The change is that they failed to come. */
  missing: boolean;
}

export class Chance {
  /** The amounts are whole numbers, such as counts. */
  private readonly whole: boolean;
  /** Each document is a report on many events, or a reading, so that its size says nothing of chance. */
  private readonly reports: boolean;
  /** How much a typical slice varies between normal periods, scaled to all documents. */
  private readonly background: number;
  private readonly dispersion: Dispersion;

  constructor(
    readonly baseline: Baseline,
    breakdown: Breakdown,
  ) {
    const { total, fields } = breakdown;
    this.dispersion = new Dispersion(baseline, breakdown);
    const { amount, per } = baseline.quantity;
    const usual = baseline.usual(total);
    const slices = [...fields.values()].flatMap((values) => [...values.values()]);
    const common = slices.filter((slice) => baseline.usual(slice).documents >= baseline.normal.length);
    this.whole = total.every((tally) => Number.isInteger(tally.amount));
    const isOfTrials = per?.of === 'sum' && this.whole && usual.amount <= usual.weight;
    this.reports = isOfTrials || amount.of === 'increase' || this.dispersion.scheduled;
    const variances = common.flatMap((slice) => {
      const share = this.evenShare(slice, total);
      return share < 0.9 ? this.pastVariance(slice, total, share) / (share * (1 - share)) : [];
    });
    this.background = quantile(variances, 0.5) || 0;
  }

  /** The slice's part of `around` by size, never quite none or all. */
  sizeShare(slice: Tallies, around: Tallies): number {
    const { baseline } = this;
    const least = 0.5 / (Math.max(baseline.size(around), baseline.usual(around).documents) + 1);
    return clamp(baseline.size(slice) / baseline.size(around) || 0, Math.min(least, 1e-3), 1 - 1e-9);
  }

  /** The most that it would have of an even change, be that one that adds to each document or one that multiplies. */
  evenShare(slice: Tallies, around: Tallies): number {
    const { baseline } = this;
    const usual = baseline.expected(slice) / baseline.expected(around);
    // A few usual errors, all in one place, do not show that only this place can have any.
    const isTelling = usual <= 1 && (!this.whole || Math.abs(baseline.expected(around)) >= 5);
    return clamp(isTelling ? usual : 0, this.sizeShare(slice, around), 1 - 1e-9);
  }

  /** The logarithm of how many times its expected amount the slice has. A drop counts as the rise of the same size. */
  lift(slice: Tallies): number {
    const { baseline } = this;
    const [all] = baseline.whole;
    const unit = this.whole ? 1 : Math.abs(all.amount / all.documents) / 10 || Number.MIN_VALUE;
    const [excess, expected] = [baseline.excess(slice), baseline.expected(slice)];
    const times = (base: number): number =>
      Math.log1p(Math.min(1e9, Math.abs(excess) / (Math.abs(base) + unit)));
    // Where half of the values are high as it is, they cannot even double. Their odds can.
    const odds = baseline.quantity.amount.of === 'outliers' ? times(slice[0].weight - slice[0].amount) : 0;
    return Math.sign(excess) * (times(expected) + odds);
  }

  /**
   * The log-likelihood ratio (half the G statistic) of the slice's share of a change, against one that is spread evenly
   * over `around`. The change is taken as lumps that fall at random, so one huge request is never evidence.
   */
  evidence(slice: Tallies, around: Tallies, fields: string[]): number {
    const { baseline } = this;
    const share = this.evenShare(slice, around);
    const surplus = baseline.excess(slice) - share * baseline.excess(around);
    if (!(surplus > 0)) return 0;
    const lumps = this.lumpsOf(around, slice);
    const burst = this.reports ? 1 : this.dispersion.burst(fields);
    // Noise grows with the amount.
    const growth =
      baseline.sign > 0 && baseline.quantity.amount.of !== 'outliers'
        ? Math.exp(Math.max(0, this.lift(around)))
        : 1;
    const typical = this.background * this.sizeShare(around, baseline.whole) * growth;
    const own = this.pastVariance(slice, around, share) / (share * (1 - share));
    const variance = Math.max(lumps.variance * burst, typical, own);
    if (variance === 0) return Infinity;
    const size = Math.max(
      Math.min(lumps.size * burst, Math.sqrt(variance)),
      Math.sqrt(variance / MOST_LUMPS),
    );
    const shift = ((lumps.missing ? -surplus : surplus) * size) / variance;
    // The usual share is itself only an estimate, from so many times as many documents.
    const before = baseline.usual(baseline.whole).documents;
    const times = before / Math.max(baseline.whole[0].documents, before * baseline.scale());
    const seen = clamp(share + shift, 0, 1);
    const both = (seen + times * share) / (1 + times);
    return (variance / size ** 2) * (divergence(seen, both) + times * divergence(share, both));
  }

  /** The whole change, in standard deviations of sampling alone. */
  departure(): number {
    const { baseline } = this;
    const usual = this.reports
      ? this.background
      : this.varianceOf(baseline.usual(baseline.whole)) * baseline.scale() * this.dispersion.burst();
    const excess = baseline.excess(baseline.whole);
    // What rounding leaves of no change at all.
    if (Math.abs(excess) <= 1e-9 * Math.abs(baseline.whole[0].amount)) return 0;
    return excess / Math.sqrt(usual * (1 + baseline.scale()));
  }

  /** Whether the change is made of so few events that no place could have stood out. */
  isSlight(): boolean {
    const { whole } = this.baseline;
    const burst = this.reports ? 1 : this.dispersion.burst();
    return this.baseline.excess(whole) < FEWEST_LUMPS * this.lumpsOf(whole, whole).size * burst;
  }

  private varianceOf({ squares, amount, documents }: Tally): number {
    return Math.max(0, this.baseline.quantity.per ? squares - (amount ** 2 / documents || 0) : squares);
  }

  private lumpsOf(around: Tallies, slice: Tallies): Lumps {
    const { baseline } = this;
    const change = Math.abs(baseline.excess(around));
    if (this.reports) return { variance: this.whole ? change : 0, size: Number(this.whole), missing: false };
    const usual = baseline.usual(around);
    const [now, before] = [this.varianceOf(around[0]), this.varianceOf(usual) * baseline.scale()];
    const variance = Math.max(now, before);
    const documents = Math.max(around[0].documents, usual.documents * baseline.scale(), 1);
    // The slice's own surplus may be one large document, whatever the others are like.
    const centre = baseline.quantity.per ? usual.amount / usual.documents || 0 : 0;
    const [{ squares, amount, documents: own }] = slice;
    const spread = squares - 2 * centre * amount + centre ** 2 * own - before * this.sizeShare(slice, around);
    const larger = Math.max(Math.abs(now - before) / change || 0, spread / baseline.excess(slice) || 0);
    const size = clamp(larger, Math.sqrt(variance / documents), Math.sqrt(variance));
    return { variance, size, missing: baseline.sign < 0 && now < before };
  }

  /** Of the slice's surplus over its share, between normal periods, for a period as large as the incident. */
  private pastVariance(slice: Tallies, around: Tallies, share: number): number {
    const { baseline } = this;
    const count = baseline.normal.length;
    if (count < 2) return 0;
    const general = baseline.wobble(around);
    const squares = baseline.wobble(slice).map((own, i) => (own - share * general[i]) ** 2);
    const larger = baseline.scale() * count;
    return (sum(squares) / (count - 1)) * larger * Math.max(1, larger);
  }
}
