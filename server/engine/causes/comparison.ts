/** Which normal times an incident is compared with. */
import type { Breakdown, Period, Quantity, Tallies } from '../../../common/breakdown';
import { Baseline, levelsOf, normalPeriods, type Sign } from './baseline';
import { Chance } from './chance';
import { quantile, sum } from './tallies';

/** In standard deviations: below this there is no change to account for. */
const LEAST_DEPARTURE = 2;
/** A change that no place accounts for is told as one from this many standard deviations on. */
const PLAIN_DEPARTURE = 4;

export interface Comparison {
  chance: Chance;
  /** There may be a change, and there plainly is one. */
  changed: boolean;
  plainly: boolean;
  isConfirmed(tallies: Tallies): boolean;
}

/**
 * The hours before lack the daily rhythm and its scheduled jobs; earlier days lack this morning's release. So the
 * kind of period whose make-up is more like the incident's is taken, and a cause must differ from the other kind too.
 * Undefined if there are no normal times.
 */
export function compare(
  quantity: Quantity,
  periods: Period[],
  breakdown: Breakdown,
  given: Sign | undefined,
): Comparison | undefined {
  const { total } = breakdown;
  const levels = levelsOf(quantity, periods, total);
  const kinds = (['seasonal', 'recent'] as const).filter((kind) =>
    periods.some((period, p) => period.kind === kind && total[p].documents > 0 && Number.isFinite(levels[p])),
  );
  const knownOf = (kind: Period['kind']): number[] =>
    levels.filter((level, p) => periods[p].kind === kind && Number.isFinite(level));
  const gaps = kinds.map((kind) => levels[0] - quantile(knownOf(kind), 0.5));
  const sign = given ?? (sum(gaps) >= 0 ? 1 : -1);
  const chances = kinds.flatMap((kind) => {
    const baseline = new Baseline(quantity, periods, total, normalPeriods(kind, periods, levels, sign), sign);
    return baseline.usual(total).documents > 0 ? new Chance(baseline, breakdown) : [];
  });
  if (chances.length === 0) return undefined;

  const slices = [...breakdown.fields.values()].flatMap((values) => [...values.values()]);
  // The chi-square distance, which a change in the total alone does not add to.
  const distanceOf = (each: Chance): number => {
    const { baseline } = each;
    const terms = slices.map((slice) => {
      const share = each.evenShare(slice, total);
      const mixed = (share + slice[0].documents / (total[0].documents || 1)) / 2;
      return (baseline.excess(slice) - share * baseline.excess(total)) ** 2 / mixed;
    });
    return sum(terms);
  };
  const showing = chances.filter((each) => each.departure() >= LEAST_DEPARTURE);
  const [chance = chances[0], other] = showing.sort((a, b) => distanceOf(a) - distanceOf(b));
  // Normal periods are picked from the far side, so the plain test goes by the median of them all.
  const isPlain = (each: Chance): boolean => {
    const { kind } = periods[each.baseline.normal[0]];
    const gap = sign * gaps[kinds.findIndex((known) => known === kind)];
    const middle = levels[0] - sign * gap;
    const spread =
      1.4826 *
      quantile(
        knownOf(kind).map((level) => Math.abs(level - middle)),
        0.5,
      );
    return each.departure() >= PLAIN_DEPARTURE && gap > LEAST_DEPARTURE * spread;
  };
  return {
    chance,
    changed: showing.length > 0,
    plainly: given ? showing.length > 0 : chances.every(isPlain),
    isConfirmed: (tallies) => !other || other.baseline.excess(tallies) >= chance.baseline.excess(tallies) / 2,
  };
}
