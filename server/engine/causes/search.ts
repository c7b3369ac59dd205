/** A beam search for the places that hold most of a change in the fewest documents. */
import { CAUSE_LIMITS, type Breakdown, type Slice, type Tallies } from '../../../common/breakdown';
import { liesWithin, whereKey, type Where } from '../../../common/causes';
import { clamp } from '../arithmetic';
import { compareText } from '../entity';
import type { Chance } from './chance';
import { divergence, minus, sum, together } from './tallies';

/** The constants that were chosen on labelled incidents. */
export interface Tuning {
  /** What is left of a score for each value that is named. */
  brevity: number;
  /** A place is narrowed only if the rest of it has less than this part of the lift. */
  spared: number;
  /** The least part of the change that a cause explains. */
  least: number;
}

export const TUNING: Tuning = { brevity: 0.98, spared: 0.4, least: 0.2 };

/** The evidence that is asked for, beyond the logarithm of the number of places that could have been picked. */
const MARGIN = 3;
/** Less is asked for narrowing a place, since the rest of it must also look well. */
const NARROWING_MARGIN = 1;
/** How many places of one depth are looked into, and by how many fields. */
const BEAM = 4;
const DEEP_FIELDS = 10;
/** A place lies in another if this part of its documents do. */
const CONTAINED = 0.9;
/** Places that are too small to be causes alone must explain this much together. */
const MOST = 3 / 4;

export interface Place {
  where: Where;
  tallies: Tallies;
}

export interface Search {
  chance: Chance;
  tuning: Tuning;
  /** Of fields that say the same, the earlier is named. */
  fields: string[];
  count(slice: Slice, fields: string[]): Promise<Breakdown>;
  /** False for a place that other normal times show to be as usual. */
  isConfirmed(tallies: Tallies): boolean;
}

/** One place, or several that differ in the value of one field. */
type Candidate = Place[];

const talliesOf = (candidate: Candidate): Tallies => together(candidate.map(({ tallies }) => tallies));
const documentsIn = (tallies: Tallies): number => sum(tallies.map(({ documents }) => documents));
const depthOf = ({ where }: Place): number => Object.keys(where).length;

function omit(where: Where, field: string): Where {
  return Object.fromEntries(Object.entries(where).filter(([name]) => name !== field));
}

/** One search among the documents that earlier causes leave. */
class Round {
  private readonly known = new Map<string, Tallies>();
  private readonly valueCounts = new Map<string, number>();

  constructor(
    private readonly search: Search,
    private readonly without: Where[],
    private readonly all: Tallies,
  ) {
    this.known.set(whereKey({}), all);
  }

  /** The best candidate within `start`, which is itself one unless it is everything. */
  async best(start: Place, fields: string[]): Promise<Candidate | undefined> {
    const candidates: Candidate[] = depthOf(start) > 0 ? [[start]] : [];
    this.known.set(whereKey(start.where), start.tallies);
    for (let beam = [start]; beam.length > 0 && depthOf(beam[0]) < CAUSE_LIMITS.depth;) {
      const families = (await Promise.all(beam.map((place) => this.split(place, fields)))).flat();
      for (const family of families) candidates.push(...this.candidatesOf(family));
      const leaders = this.ranked(
        families.flatMap((family) => this.ranked(this.singles(family)).slice(0, 1)),
      );
      const named = new Set(leaders.flatMap(([{ where }]) => Object.keys(where)));
      const deep = [...named].slice(0, DEEP_FIELDS);
      if (depthOf(beam[0]) === 0) fields = fields.filter((field) => deep.includes(field));
      // Fields that imply one another give the same documents under several names.
      const different = new Map(leaders.reverse().map(([place]) => [JSON.stringify(place.tallies), place]));
      beam = this.ranked([...different.values()].map((place) => [place]))
        .slice(0, BEAM)
        .flat();
    }
    const holding = (among: Candidate[], most: number): Candidate[] => {
      const found: Candidate[] = [];
      for (const candidate of this.ranked(among))
        if (found.length < most && (candidate[0] === start || this.holds(candidate, start)))
          found.push(candidate);
      return found;
    };
    const [best] = holding(candidates, 1);
    if (!best || best.length === 1) return best;
    for (const [rival] of holding(
      candidates.filter(({ length }) => length === 1),
      BEAM,
    ))
      if (await this.sumsUp(rival, best)) return [rival];
    return best;
  }

  /** Whether several of the places lie in this one, as hosts do in a zone, and the rest of it is no better off. */
  private async sumsUp(rival: Place, places: Candidate): Promise<boolean> {
    const [{ where: first }, { where: second }] = places;
    const field = Object.keys(first).find((name) => first[name] !== second[name]) ?? '';
    const common = omit(first, field);
    const within = { ...common, ...rival.where };
    if (Object.hasOwn(within, field) || !liesWithin(within, common)) return false;
    const values = (await this.search.count({ within, without: this.without }, [field])).fields.get(field);
    const inside = places.flatMap(({ where, tallies }) => {
      const shared = values?.get(where[field]);
      return shared && documentsIn(shared) >= CONTAINED * documentsIn(tallies) ? [shared] : [];
    });
    if (inside.length < 2) return false;
    // They were picked for being the worst, so each counts as a choice.
    const picked = inside.map(() => field);
    const tallies = together(inside);
    return !(
      this.spares(tallies, rival.tallies) && this.standsOut(tallies, rival.tallies, picked, NARROWING_MARGIN)
    );
  }

  /** For each further field, the places that its values make of this one. */
  private async split({ where }: Place, fields: string[]): Promise<Place[][]> {
    const further = fields.filter((field) => !Object.hasOwn(where, field));
    if (further.length === 0) return [];
    const breakdown = await this.search.count({ within: where, without: this.without }, further);
    return further.map((field) => {
      const values = [...(breakdown.fields.get(field) ?? [])].sort(([a], [b]) => compareText(a, b));
      this.valueCounts.set(field, Math.max(values.length, this.valueCounts.get(field) ?? 1));
      return values.map(([value, tallies]) => {
        const place = { where: { ...where, [field]: value }, tallies };
        this.known.set(whereKey(place.where), tallies);
        return place;
      });
    });
  }

  private explained(tallies: Tallies): number {
    const { baseline } = this.search.chance;
    return baseline.excess(tallies) / baseline.excess(baseline.whole);
  }

  private singles(family: Place[]): Candidate[] {
    return family
      .filter(({ tallies }) => this.explained(tallies) >= this.search.tuning.least)
      .map((place) => [place]);
  }

  /** Each value alone, and the worst two, three and so on together. A small value counts only among its like. */
  private candidatesOf(family: Place[]): Candidate[] {
    const { chance, tuning } = this.search;
    const largest = Math.max(...family.map(({ tallies }) => this.explained(tallies)));
    const floor = Math.max(Math.min(tuning.least, largest / 3), tuning.least / CAUSE_LIMITS.causes);
    const intensity = ({ tallies }: Place): number =>
      this.explained(tallies) / chance.evenShare(tallies, this.all);
    const worst = family
      .filter(({ tallies }) => this.explained(tallies) >= floor)
      .sort((a, b) => intensity(b) - intensity(a))
      .slice(0, CAUSE_LIMITS.causes - this.without.length);
    // The largest of many small values explain a good part of anything.
    const isEnough = (union: Candidate): boolean =>
      this.singles(union).length === union.length || this.explained(talliesOf(union)) >= MOST;
    const unions = worst.slice(1).map((_, i) => worst.slice(0, i + 2));
    return [...this.singles(family), ...unions.filter(isEnough)];
  }

  /** The divergence of its share of the change from its share of the activity. */
  private concentration(tallies: Tallies): number {
    const share = clamp(this.explained(tallies) / this.explained(this.all), 0, 1);
    const size = this.search.chance.sizeShare(tallies, this.all);
    return Math.sign(share - size) * divergence(share, size);
  }

  private score(candidate: Candidate): number {
    const values = depthOf(candidate[0]) + candidate.length - 1;
    return this.concentration(talliesOf(candidate)) * this.search.tuning.brevity ** values;
  }

  private ranked(candidates: Candidate[]): Candidate[] {
    return candidates
      .map((candidate) => ({ candidate, score: Number(this.score(candidate).toPrecision(9)) }))
      .sort((a, b) => b.score - a.score)
      .map(({ candidate }) => candidate);
  }

  /** Whether it has at least twice the odds that an even change would give it, and not by chance. */
  private standsOut(tallies: Tallies, around: Tallies, fields: string[], margin: number = MARGIN): boolean {
    const { chance } = this.search;
    const even = chance.evenShare(tallies, around);
    const share = this.explained(tallies) / this.explained(around);
    if (!(share * (1 - even) >= 2 * even * (1 - share))) return false;
    const values = fields.reduce((count, field) => count * (this.valueCounts.get(field) ?? 1), 1);
    const choices = this.search.fields.length ** fields.length * Math.min(1 / even, values);
    return chance.evidence(tallies, around, fields) >= Math.log(choices) + margin;
  }

  /** Whether the wider place would blame documents that are about as well as those outside it. */
  private spares(tallies: Tallies, wider: Tallies): boolean {
    const { chance, tuning } = this.search;
    const outside = Math.max(0, chance.lift(minus(this.all, wider)));
    const rest = chance.lift(minus(wider, tallies));
    return rest - outside < tuning.spared * (chance.lift(tallies) - outside);
  }

  /** Whether each of these fields is needed: it tells something, and the best place without it blames too much. */
  private needs(candidate: Candidate, fields: string[]): boolean {
    const tallies = talliesOf(candidate);
    const wider = fields.flatMap((field) => {
      const keys = new Set(candidate.map(({ where }) => whereKey(omit(where, field))));
      const known = [...keys].map((key) => this.known.get(key)).filter((each) => each !== undefined);
      return known.length < keys.size ? [] : { field, around: together(known) };
    });
    const [rival] = wider.sort((a, b) => this.concentration(b.around) - this.concentration(a.around));
    return (
      (!rival || this.spares(tallies, rival.around)) &&
      wider.every(({ field, around }) => this.standsOut(tallies, around, [field], NARROWING_MARGIN))
    );
  }

  private holds(candidate: Candidate, start: Place): boolean {
    const tallies = talliesOf(candidate);
    const fields = Object.keys(candidate[0].where);
    // Each is judged without the others, which would hide it.
    const isMember = (place: Place): boolean =>
      documentsIn(place.tallies) > 1 &&
      this.search.isConfirmed(place.tallies) &&
      this.standsOut(place.tallies, minus(this.all, minus(tallies, place.tallies)), fields);
    const added = fields.filter((field) => !Object.hasOwn(start.where, field));
    return (
      candidate.every(isMember) &&
      (candidate.length === 1 || this.standsOut(tallies, this.all, fields)) &&
      (fields.length === 1 || this.needs(candidate, added))
    );
  }
}

/** Narrows each of several places by itself, since they may have failed for different reasons. */
async function narrowed(search: Search, found: Candidate, without: Where[], all: Tallies): Promise<Place[]> {
  if (found.length === 1 || found.length > CAUSE_LIMITS.depth) return found;
  const narrow = async (place: Place): Promise<Place> => {
    const rest = minus(all, minus(talliesOf(found), place.tallies));
    const better = await new Round(search, without, rest).best(place, search.fields);
    return better?.length === 1 ? better[0] : place;
  };
  return Promise.all(found.map(narrow));
}

/** The causes, each with the tallies of its documents that are in no earlier one. */
export async function findPlaces(search: Search): Promise<Place[]> {
  const { baseline } = search.chance;
  const change = baseline.excess(baseline.whole);
  const places: Place[] = [];
  let rest = baseline.whole;
  while (places.length < CAUSE_LIMITS.causes && baseline.excess(rest) >= search.tuning.least * change) {
    const without = places.map(({ where }) => where);
    const found = await new Round(search, without, rest).best({ where: {}, tallies: rest }, search.fields);
    if (!found) break;
    const next = await narrowed(search, found, without, rest);
    next.sort((a, b) => baseline.excess(b.tallies) - baseline.excess(a.tallies));
    let left = minus(rest, talliesOf(next));
    if (baseline.quantity.amount.of === 'distinct') {
      // The same values may also occur elsewhere. Only taking the places away shows that they do not.
      const gone = [...without, ...next.map(({ where }) => where)];
      left = (await search.count({ within: {}, without: gone }, [])).total;
      const isRemoved = baseline.excess(minus(rest, left)) >= baseline.excess(talliesOf(next)) / 2;
      if (!isRemoved || search.chance.lift(left) > search.chance.lift(talliesOf(next)) / 2) break;
    }
    places.push(...next);
    rest = left;
  }
  return places;
}
