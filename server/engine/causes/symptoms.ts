import { CAUSE_LIMITS, emptyTally, type Breakdown, type Tallies } from '../../../common/breakdown';
import type { Symptom } from '../../../common/causes';
import { compareText } from '../entity';
import type { Baseline } from './baseline';
import { surgeOf } from './roles';
import { together } from './tallies';

/** A symptom has gained at least this share of the documents, unless it accounts for half of the change. */
const NOTABLE = 0.1;

/** The values of `fields` that have surged within the causes, which are `parts`, or else in `everything`. */
export function symptomsOf(
  baseline: Baseline,
  everything: Breakdown,
  parts: Breakdown[],
  fields: string[],
): Symptom[] {
  const inside = parts.length > 0 ? parts : [everything];
  const none = everything.total.map(emptyTally);
  // A place that is new has no usual outcomes of its own.
  const isNew = baseline.usual(together(inside.map(({ total }) => total))).documents === 0;
  const talliesOf = (pick: (breakdown: Breakdown) => Tallies | undefined): Tallies => {
    const own = together(inside.map((part) => pick(part) ?? none));
    return isNew ? [own[0], ...(pick(everything) ?? none).slice(1)] : own;
  };
  const around = talliesOf(({ total }) => total);
  const symptoms = fields.flatMap((field) =>
    [...new Set(inside.flatMap((part) => [...(part.fields.get(field)?.keys() ?? [])]))].flatMap((value) => {
      const tallies = talliesOf((part) => part.fields.get(field)?.get(value));
      const surge = surgeOf(baseline, tallies, around);
      const explains = isNew ? 0 : baseline.excess(tallies) / baseline.excess(around);
      return surge && (surge.share - surge.usual >= NOTABLE || explains >= 1 / 2)
        ? { field, value, share: surge.share, usual_share: surge.usual, documents: tallies[0].documents }
        : [];
    }),
  );
  // Of values that come together, the one that was rarest says most.
  const weightOf = ({ share, usual_share: usual }: Symptom): number =>
    share * Math.log(share / (usual + 1e-3));
  symptoms.sort(
    (a, b) => weightOf(b) - weightOf(a) || compareText(a.field, b.field) || compareText(a.value, b.value),
  );
  return symptoms.slice(0, CAUSE_LIMITS.symptoms);
}
