import type { Influence } from '../../../common/result';
import { Subtotal, type Cell } from '../buckets/cell';
import { compareText } from '../entity';
import type { Measure, Plan } from '../plan';
import type { Shares } from './shares';

/** The most values of one field that are named together. */
const MOST_NAMED = 10;
/** How much of the distance from the typical value their removal must undo. */
const EXPLAINED = 2 / 3;

/** An amount that was unusual. */
export interface Suspect {
  measure: Measure;
  actual: number;
  typical: number;
  shares?: Shares;
}

type Parts = Map<string, Subtotal>;

/** Highest weight first. Names break ties, so that the order of rows does not. */
function ranked(values: Iterable<string>, weigh: (value: string) => number): string[] {
  return [...values]
    .map((value) => ({ value, weight: weigh(value) || 0 }))
    .sort((a, b) => b.weight - a.weight || compareText(a.value, b.value))
    .slice(0, MOST_NAMED)
    .map(({ value }) => value);
}

/** The fewest leading candidates that explain the anomaly, and any next ones that weigh about as much. */
function culprits(candidates: string[], explain: (removed: string[]) => number): string[] {
  const explained = candidates.map((_, i) => explain(candidates.slice(0, i + 1)));
  let count = explained.findIndex((share) => share >= EXPLAINED) + 1;
  while (count > 0 && explained[count] - explained[count - 1] >= explained[count - 1] / count / 2) count++;
  return candidates.slice(0, count);
}

/** Removing most of the values explains any rise, and says nothing. */
const ifFew = (values: string[], parts: Parts): string[] =>
  values.length <= Math.max(1, parts.size / 2) ? values : [];

/** For counts and sums a value is put back to its usual amount, so one that went missing explains a drop. */
function byExcess(parts: Parts, usual: Map<string, number>, { measure, actual, typical }: Suspect): string[] {
  const shareOf = (value: string): number => usual.get(value) ?? 0;
  const excessOf = (value: string): number =>
    ((parts.get(value)?.read(measure) || 0) - shareOf(value) * typical) / (actual - typical);
  const total = (values: string[], of: typeof shareOf): number => values.reduce((sum, v) => sum + of(v), 0);
  const candidates = ranked(new Set([...parts.keys(), ...usual.keys()]), excessOf);
  const found = culprits(candidates, (removed) => total(removed, excessOf));
  if (usual.size === 0) return ifFew(found, parts);
  // When everything moves in proportion, the largest values explain most of it merely by being large.
  const share = total(found, shareOf);
  const margin = Math.max((1 - share) / 2, found.length > 1 ? 1 / 4 : 0);
  return total(found, excessOf) - share >= margin - 1e-9 ? found : [];
}

function byRemoval(plan: Plan, parts: Parts, { measure, actual, typical }: Suspect): string[] {
  if (parts.size === 1) return [...parts.keys()];
  const distance = (part: Subtotal | undefined): number =>
    ((part?.read(measure) ?? NaN) - typical) / (actual - typical);
  const own = (value: string): number => distance(parts.get(value));
  const shortlist = new Set([
    ...ranked(parts.keys(), own),
    ...ranked(parts.keys(), (value) => parts.get(value)?.count ?? 0),
  ]);
  const others = new Subtotal(plan);
  for (const [value, part] of parts) if (!shortlist.has(value)) others.merge(part.save());
  const explain = (removed: string[]): number => {
    const rest = new Subtotal(plan);
    rest.merge(others.save());
    for (const value of shortlist) {
      const part = parts.get(value);
      if (part && !removed.includes(value)) rest.merge(part.save());
    }
    return 1 - distance(rest);
  };
  // Where two values share a maximum, removing either changes nothing, and their own distance decides.
  const candidates = ranked(shortlist, (value) => explain([value]) + 1e-6 * own(value));
  return ifFew(culprits(candidates, explain), parts);
}

/** An influencer that is a split field has one value in a cell, and that is always named. */
function influences(plan: Plan, values: string[], blame: (parted: number) => string[]): Influence[] {
  return [...new Set(plan.config.influencers)].flatMap((field) => {
    const split = plan.splits.indexOf(field);
    const named = (split >= 0 ? [values[split]] : blame(plan.parted.indexOf(field))).filter((v) => v !== '');
    return named.length > 0 ? [{ field, values: named }] : [];
  });
}

/** The values without which the amount would have been near its typical value. */
export function influencersOfAmount(
  plan: Plan,
  values: string[],
  cell: Cell | undefined,
  suspect: Suspect | undefined,
): Influence[] {
  return influences(plan, values, (i) => {
    if (!suspect || !(Math.abs(suspect.actual - suspect.typical) > 0)) return [];
    const parts = cell?.parts[i] ?? new Map();
    return suspect.measure.computation.additive
      ? byExcess(parts, suspect.shares?.of(i) ?? new Map(), suspect)
      : byRemoval(plan, parts, suspect);
  });
}

/** The values without which the unusual events would not be there. */
export function influencersOfEvents(
  plan: Plan,
  cell: Cell,
  isUnusual: (part: Subtotal) => boolean,
): Influence[] {
  return influences(plan, cell.values, (i) => {
    const values = [...cell.parts[i]].filter(([, part]) => isUnusual(part)).map(([value]) => value);
    return values.length <= MOST_NAMED ? values.sort() : [];
  });
}
