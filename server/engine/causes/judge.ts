/** How good a place is as a cause, and whether it can be stood behind. */
import { CAUSE_LIMITS, type Tallies } from '../../../common/breakdown';
import { whereKey, type Where } from '../../../common/causes';
import { clamp } from '../arithmetic';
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
/** Places that are too small to be causes alone must explain this much together. */
const MOST = 3 / 4;

export interface Place {
  where: Where;
  tallies: Tallies;
}

export interface Criteria {
  chance: Chance;
  tuning: Tuning;
  /** Of fields that say the same, the earlier is named. */
  fields: string[];
  /** False for a place that other normal times show to be as usual. */
  isConfirmed(tallies: Tallies): boolean;
}

/** One place, or several that differ in the value of one field. */
export type Candidate = Place[];

export const talliesOf = (candidate: Candidate): Tallies => together(candidate.map(({ tallies }) => tallies));
export const documentsIn = (tallies: Tallies): number => sum(tallies.map(({ documents }) => documents));
export const depthOf = ({ where }: Place): number => Object.keys(where).length;

export function omit(where: Where, field: string): Where {
  return Object.fromEntries(Object.entries(where).filter(([name]) => name !== field));
}

export class Judge {
  private readonly known = new Map<string, Tallies>();
  private readonly valueCounts = new Map<string, number>();

  /** `all` are the documents that earlier causes leave. */
  constructor(
    private readonly criteria: Criteria,
    private readonly all: Tallies,
  ) {
    this.known.set(whereKey({}), all);
  }

  /** Takes note of places, which are the values of `field` if that is given, to hold narrower ones against. */
  learn(places: Place[], field?: string): void {
    for (const { where, tallies } of places) this.known.set(whereKey(where), tallies);
    if (field !== undefined)
      this.valueCounts.set(field, Math.max(places.length, this.valueCounts.get(field) ?? 1));
  }

  /** Whether some values of a field, which were picked for being the worst, differ from the rest of a place. */
  differ(tallies: Tallies, around: Tallies, field: string, picked: number): boolean {
    const choices = new Array<string>(picked).fill(field);
    return this.spares(tallies, around) && this.standsOut(tallies, around, choices, NARROWING_MARGIN);
  }

  private explained(tallies: Tallies): number {
    const { baseline } = this.criteria.chance;
    return baseline.excess(tallies) / baseline.excess(baseline.whole);
  }

  singles(family: Place[]): Candidate[] {
    return family
      .filter(({ tallies }) => this.explained(tallies) >= this.criteria.tuning.least)
      .map((place) => [place]);
  }

  /** Each value alone, and the worst two, three and so on together. A small value counts only among its like. */
  candidatesOf(family: Place[], most: number): Candidate[] {
    const { chance, tuning } = this.criteria;
    const largest = Math.max(...family.map(({ tallies }) => this.explained(tallies)));
    const floor = Math.max(Math.min(tuning.least, largest / 3), tuning.least / CAUSE_LIMITS.causes);
    const intensity = ({ tallies }: Place): number =>
      this.explained(tallies) / chance.evenShare(tallies, this.all);
    const worst = family
      .filter(({ tallies }) => this.explained(tallies) >= floor)
      .sort((a, b) => intensity(b) - intensity(a))
      .slice(0, most);
    // The largest of many small values explain a good part of anything.
    const isEnough = (union: Candidate): boolean =>
      this.singles(union).length === union.length || this.explained(talliesOf(union)) >= MOST;
    const unions = worst.slice(1).map((_, i) => worst.slice(0, i + 2));
    return [...this.singles(family), ...unions.filter(isEnough)];
  }

  /** The divergence of its share of the change from its share of the activity. */
  private concentration(tallies: Tallies): number {
    const share = clamp(this.explained(tallies) / this.explained(this.all), 0, 1);
    const size = this.criteria.chance.sizeShare(tallies, this.all);
    return Math.sign(share - size) * divergence(share, size);
  }

  private score(candidate: Candidate): number {
    const values = depthOf(candidate[0]) + candidate.length - 1;
    return this.concentration(talliesOf(candidate)) * this.criteria.tuning.brevity ** values;
  }

  ranked(candidates: Candidate[]): Candidate[] {
    return candidates
      .map((candidate) => ({ candidate, score: Number(this.score(candidate).toPrecision(9)) }))
      .sort((a, b) => b.score - a.score)
      .map(({ candidate }) => candidate);
  }

  /** Whether it has at least twice the odds that an even change would give it, and not by chance. */
  private standsOut(tallies: Tallies, around: Tallies, fields: string[], margin: number = MARGIN): boolean {
    const { chance } = this.criteria;
    const even = chance.evenShare(tallies, around);
    const share = this.explained(tallies) / this.explained(around);
    if (!(share * (1 - even) >= 2 * even * (1 - share))) return false;
    const values = fields.reduce((count, field) => count * (this.valueCounts.get(field) ?? 1), 1);
    const choices = this.criteria.fields.length ** fields.length * Math.min(1 / even, values);
    return chance.evidence(tallies, around, fields) >= Math.log(choices) + margin;
  }

  /** Whether the wider place would blame documents that are about as well as those outside it. */
  private spares(tallies: Tallies, wider: Tallies): boolean {
    const { chance, tuning } = this.criteria;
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

  holds(candidate: Candidate, start: Place): boolean {
    const tallies = talliesOf(candidate);
    const fields = Object.keys(candidate[0].where);
    // Each is judged without the others, which would hide it.
    const isMember = (place: Place): boolean =>
      documentsIn(place.tallies) > 1 &&
      this.criteria.isConfirmed(place.tallies) &&
      this.standsOut(place.tallies, minus(this.all, minus(tallies, place.tallies)), fields);
    const added = fields.filter((field) => !Object.hasOwn(start.where, field));
    return (
      candidate.every(isMember) &&
      (candidate.length === 1 || this.standsOut(tallies, this.all, fields)) &&
      (fields.length === 1 || this.needs(candidate, added))
    );
  }
}
