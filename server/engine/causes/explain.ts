/** From the documents of an incident and of normal times to its causes and symptoms. */
import { type Breakdown, type PeriodDocuments, type Slice, type Tallies } from '../../../common/breakdown';
import {
  TOO_FEW,
  unexplained,
  type Explanation,
  type IncidentCause,
  type LeftOut,
} from '../../../common/causes';
import { clamp } from '../arithmetic';
import { compareText, obtain } from '../entity';
import type { Baseline } from './baseline';
import { compare, type Comparison } from './comparison';
import { TUNING, type Place, type Tuning } from './judge';
import { measure, type Subject } from './quantity';
import { rolesOf, type Role } from './roles';
import { findPlaces, type Search } from './search';
import { symptomsOf } from './symptoms';
import { sum } from './tallies';

/** If the sure places explain this much, the doubtful fields are symptoms. */
const ENOUGH = 2 / 3;

export interface Question extends Subject {
  intervalMs: number;
  fields: string[];
  left_out: LeftOut[];
  tuning?: Tuning;
}

/** `own` are all of the place's documents, also those that are in an earlier cause. */
function causeOf({ where, tallies }: Place, own: Tallies, baseline: Baseline): IncidentCause {
  const { whole } = baseline;
  const shareOf = (part: number, all: number): number => clamp(part / all || 0, 0, 1);
  return {
    where: Object.fromEntries(Object.entries(where).sort(([a], [b]) => compareText(a, b))),
    share: shareOf(own[0].amount, whole[0].amount),
    usual_share: shareOf(baseline.usual(own).amount, baseline.usual(whole).amount),
    explains: shareOf(baseline.excess(tallies), baseline.excess(whole)),
    documents: own[0].documents,
  };
}

/** The feature's value in some documents, for one of so many intervals. */
function valuesOf(tallies: Tallies, baseline: Baseline, intervals: number): Partial<IncidentCause> {
  const [now, before] = [tallies[0], baseline.usual(tallies)];
  const values = baseline.quantity.per
    ? { actual: now.amount / now.weight, usual: before.amount / before.weight }
    : { actual: now.amount / intervals, usual: baseline.expected(tallies) / intervals };
  return Object.fromEntries(Object.entries(values).filter(([, value]) => Number.isFinite(value)));
}

function verdictOf(
  places: Place[],
  { plainly, chance }: Comparison,
): Pick<Explanation, 'verdict' | 'reason'> {
  if (places.length > 0) return { verdict: 'located' };
  if (!plainly) return { verdict: 'unchanged' };
  return chance.isSlight() ? { verdict: 'unknown', reason: TOO_FEW } : { verdict: 'spread_evenly' };
}

export async function explain(documents: PeriodDocuments, question: Question): Promise<Explanation> {
  const { periods } = documents;
  const unknown = (reason: string): Explanation => ({ ...unexplained(reason), left_out: question.left_out });
  if (periods.length < 2) return unknown('there are no normal times before it to compare with');
  if (question.fields.length === 0) return unknown('no field can group the documents');
  const measured = await measure(question, documents);
  if (typeof measured === 'string') return unknown(measured);

  const counted = new Map<string, Promise<Breakdown>>();
  const count = (slice: Slice, fields: string[]): Promise<Breakdown> =>
    obtain(counted, JSON.stringify([slice, fields]), () =>
      documents.breakdown(measured.quantity, slice, fields),
    );
  const everything = await count({ within: {}, without: [] }, question.fields);
  if (measured.quantity.per && !everything.total[0].weight) return unknown('the feature has no value in it');
  const comparison = compare(measured.quantity, periods, everything, measured.sign);
  if (!comparison) return unknown('there are no documents from normal times to compare with');
  const { chance, isConfirmed } = comparison;
  const { baseline } = chance;

  const roles = rolesOf(baseline, everything);
  const fieldsIn = (...wanted: Role[]): string[] =>
    [...roles.keys()].filter((field) => wanted.some((role) => role === roles.get(field)));
  const search = (fields: string[]): Promise<Place[]> => {
    const reusing: Search['count'] = async (slice, some) =>
      Object.keys(slice.within).length + slice.without.length === 0 ? everything : count(slice, some);
    return findPlaces({ chance, isConfirmed, fields, count: reusing, tuning: question.tuning ?? TUNING });
  };
  const explained = (places: Place[]): number =>
    sum(places.map(({ tallies }) => baseline.excess(tallies))) / baseline.excess(baseline.whole);
  let fields = fieldsIn('place');
  let places = comparison.changed ? await search(fields) : [];
  if (comparison.changed && explained(places) < ENOUGH && fieldsIn('doubtful').length > 0) {
    fields = fieldsIn('place', 'doubtful');
    places = await search(fields);
  }
  if (fields.length === 0)
    return unknown(
      roles.size > 0
        ? 'the fields say what happened, but none says where'
        : 'no field tells its documents apart',
    );

  const others = [...roles.keys()].filter((field) => !fields.includes(field));
  const wheres = places.map(({ where }) => where);
  const [parts, owns] = await Promise.all([
    Promise.all(wheres.map((within, i) => count({ within, without: wheres.slice(0, i) }, others))),
    Promise.all(wheres.map((within, i) => count({ within, without: [] }, i === 0 ? others : []))),
  ]);
  const intervals = (periods[0].end - periods[0].start) / question.intervalMs;
  return {
    ...verdictOf(places, comparison),
    causes: places.map((place, i) => ({
      ...causeOf(place, owns[i].total, baseline),
      ...(measured.exact && valuesOf(owns[i].total, baseline, intervals)),
    })),
    symptoms: symptomsOf(baseline, everything, parts, others),
    share_of: measured.shareOf,
    fields,
    left_out: [
      ...question.left_out,
      ...everything.cut.map((field) => ({ field, reason: 'many_values' as const })),
    ],
    compared_with: baseline.normal
      .map((p) => ({ start: periods[p].start, end: periods[p].end }))
      .sort((a, b) => a.start - b.start),
  };
}
