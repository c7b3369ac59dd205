/** A beam search for the places that hold most of a change in the fewest documents. */
import { CAUSE_LIMITS, type Breakdown, type Slice, type Tallies } from '../../../common/breakdown';
import { liesWithin, type Where } from '../../../common/causes';
import { compareText } from '../entity';
import {
  depthOf,
  documentsIn,
  Judge,
  omit,
  talliesOf,
  type Candidate,
  type Criteria,
  type Place,
} from './judge';
import { minus, together } from './tallies';

/** How many places of one depth are looked into, and by how many fields. */
const BEAM = 4;
const DEEP_FIELDS = 10;
/** A place lies in another if this part of its documents do. */
const CONTAINED = 0.9;

export interface Search extends Criteria {
  count(slice: Slice, fields: string[]): Promise<Breakdown>;
}

/** One search among the documents that earlier causes leave. */
class Round {
  private readonly judge: Judge;

  constructor(
    private readonly search: Search,
    private readonly without: Where[],
    all: Tallies,
  ) {
    this.judge = new Judge(search, all);
  }

  /** The best candidate within `start`, which is itself one unless it is everything. */
  async best(start: Place, fields: string[]): Promise<Candidate | undefined> {
    const candidates: Candidate[] = depthOf(start) > 0 ? [[start]] : [];
    this.judge.learn([start]);
    for (let beam = [start]; beam.length > 0 && depthOf(beam[0]) < CAUSE_LIMITS.depth;) {
      const families = (await Promise.all(beam.map((place) => this.split(place, fields)))).flat();
      for (const family of families)
        candidates.push(...this.judge.candidatesOf(family, CAUSE_LIMITS.causes - this.without.length));
      const leaders = this.judge.ranked(
        families.flatMap((family) => this.judge.ranked(this.judge.singles(family)).slice(0, 1)),
      );
      const named = new Set(leaders.flatMap(([{ where }]) => Object.keys(where)));
      const deep = [...named].slice(0, DEEP_FIELDS);
      if (depthOf(beam[0]) === 0) fields = fields.filter((field) => deep.includes(field));
      // Fields that imply one another give the same documents under several names.
      const different = new Map(leaders.reverse().map(([place]) => [JSON.stringify(place.tallies), place]));
      beam = this.judge
        .ranked([...different.values()].map((place) => [place]))
        .slice(0, BEAM)
        .flat();
    }
    const holding = (among: Candidate[], most: number): Candidate[] => {
      const found: Candidate[] = [];
      for (const candidate of this.judge.ranked(among))
        if (found.length < most && (candidate[0] === start || this.judge.holds(candidate, start)))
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
    return inside.length > 1 && !this.judge.differ(together(inside), rival.tallies, field, inside.length);
  }

  /** For each further field, the places that its values make of this one. */
  private async split({ where }: Place, fields: string[]): Promise<Place[][]> {
    const further = fields.filter((field) => !Object.hasOwn(where, field));
    if (further.length === 0) return [];
    const breakdown = await this.search.count({ within: where, without: this.without }, further);
    return further.map((field) => {
      const values = [...(breakdown.fields.get(field) ?? [])].sort(([a], [b]) => compareText(a, b));
      const places = values.map(([value, tallies]) => ({ where: { ...where, [field]: value }, tallies }));
      this.judge.learn(places, field);
      return places;
    });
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
