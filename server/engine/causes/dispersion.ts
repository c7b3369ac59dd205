/** How regularly documents come, judged by how their numbers vary between normal periods. */
import type { Breakdown, Tallies } from '../../../common/breakdown';
import type { Baseline } from './baseline';
import { quantile, sum } from './tallies';

/** Random arrivals have an index of 1. Below this, documents come on a schedule. */
const SCHEDULED = 1 / 2;
/** In a field with no more values, one release or failover would pass for bursts. */
const FEW_VALUES = 10;

/** Pearson's chi-square of values by periods, for a degree of freedom. NaN where there is none. */
function indexOf({ normal, whole }: Baseline, values: Tallies[]): number {
  const periods = normal.filter((period) => whole[period].documents > 0);
  const documentsIn = (tallies: Tallies): number => sum(periods.map((period) => tallies[period].documents));
  const shares = values.map((value) => ({ value, share: documentsIn(value) / documentsIn(whole) }));
  const seen = shares.filter(({ share }) => share > 0 && share < 1);
  const terms = seen.flatMap(({ value, share }) =>
    periods.map((period) => {
      const expected = share * whole[period].documents;
      return (value[period].documents - expected) ** 2 / (expected * (1 - share));
    }),
  );
  return periods.length < 2 ? NaN : sum(terms) / (seen.length * (periods.length - 1));
}

export class Dispersion {
  /** Each document is one of a series of readings or reports. */
  readonly scheduled: boolean;
  private readonly typical: number;
  private readonly own = new Map<string, number>();

  constructor(baseline: Baseline, { fields }: Breakdown) {
    const indices: number[] = [];
    for (const [field, values] of fields) {
      const index = indexOf(baseline, [...values.values()]);
      if (Number.isNaN(index)) continue;
      indices.push(index);
      if (values.size > FEW_VALUES) this.own.set(field, index);
    }
    const typical = quantile(indices, 0.5);
    // With few degrees of freedom, random arrivals often look regular.
    this.scheduled =
      typical < SCHEDULED && [...this.own.values(), 0].every((index) => index < SCHEDULED || typical === 0);
    this.typical = typical || 1;
  }

  /** How many documents come together with the same values in these fields, as a visitor's requests do. */
  burst(fields: string[] = []): number {
    return Math.max(1, this.typical, ...fields.map((field) => this.own.get(field) ?? 1));
  }
}
