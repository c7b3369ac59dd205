/** Which fields say where something happened, and which say what. */
import type { Breakdown, Tallies } from '../../../common/breakdown';
import { roleByName } from '../../../common/field_roles';
import type { Baseline } from './baseline';
import { divergence, sum } from './tallies';

/** A value has surged if its share of the documents is this many times the usual. */
const SURGE = 2;
/** The evidence for that, as the logarithm of a likelihood ratio. */
const SURGE_EVIDENCE = 8;
/** Outcomes are mostly of one kind: all went well. */
const DOMINANT = 0.8;

/** A value that usually has fewer documents may be absent by chance. */
const MISSED = 5;

const OUTCOME =
  /^(ok|success(ful)?|succeeded|pass(ed)?|fail(ed|ure)?|err(or)?|warn(ing)?|info|fatal|critical|time[d_ ]*out|denied|refused|rejected|allow(ed)?|accept(ed)?|aborted|\w+(error|exception))$/i;
const HTTP_STATUS = /^[1-5](\d\d|xx)$/;
const SENTENCE = /\s\p{Ll}+\s+\p{Ll}/u;

/** A `doubtful` field behaves like an outcome, so it is named as a place only if no other field can be. */
export type Role = 'place' | 'doubtful' | 'symptom';

/** The share of `around`'s documents that a value has, and usually has, if it has grown by more than chance. */
export function surgeOf(
  baseline: Baseline,
  value: Tallies,
  around: Tallies,
): { share: number; usual: number } | undefined {
  const [now, before] = [around[0].documents, baseline.usual(around).documents];
  const [own, ownBefore] = [value[0].documents, baseline.usual(value).documents];
  const [share, usual, both] = [own / now, ownBefore / before, (own + ownBefore) / (now + before)];
  const evidence = now * divergence(share, both) + before * divergence(usual, both);
  return share >= SURGE * usual && evidence >= SURGE_EVIDENCE ? { share, usual } : undefined;
}

/** Whether the quantity grows with the number of documents, whatever their outcome. */
function isTraffic({ quantity: { amount, per } }: Baseline): boolean {
  return !per && amount.of !== 'overshoot' && !(amount.of === 'events' && (amount.where ?? amount.category));
}

function readsAsOutcome(values: Map<string, Tallies>): boolean {
  const documents = (test: (value: string) => boolean): number =>
    sum(
      [...values].flatMap(([value, tallies]) => (test(value) ? tallies.map((each) => each.documents) : [])),
    );
  const all = documents(() => true);
  const isStatus =
    documents((value) => HTTP_STATUS.test(value)) === all &&
    documents((value) => /^2(00|xx)$/.test(value)) > all / 2;
  return isStatus || documents((value) => OUTCOME.test(value) || SENTENCE.test(value)) > all / 2;
}

/**
 * Whether most documents have gone over to other values, as they do in a field for the hour or the batch. Its new
 * values then hold any change in a total, and say nothing.
 */
function hasTurnedOver(baseline: Baseline, values: Tallies[]): boolean {
  const { whole } = baseline;
  const [now, before] = [whole[0].documents, baseline.usual(whole).documents];
  const shares = values.map((value) => ({
    own: value[0].documents,
    usual: baseline.usual(value).documents / before,
  }));
  const [least, most] = [now, before * baseline.scale()].sort((a, b) => a - b);
  const gained = sum(shares.map(({ own, usual }) => Math.max(0, own - usual * most)));
  const losers = shares.filter(({ usual }) => usual * least >= MISSED);
  const lost = sum(losers.map(({ own, usual }) => Math.max(0, usual * least - own)));
  return gained > now / 2 && lost > least / 2;
}

/**
 * A place keeps its documents while they get worse, or gains new ones. An outcome takes documents from the field's
 * other values, and was as bad before as it is now.
 */
function roleByConduct(baseline: Baseline, values: Tallies[]): Role {
  const { whole, quantity } = baseline;
  const change = baseline.excess(whole);
  const surged = values.filter((value) => surgeOf(baseline, value, whole));
  if (!(sum(surged.map((value) => baseline.excess(value))) >= change / 5)) return 'place';
  const usual = values.map((value) => baseline.usual(value).documents);
  // A field that only failures have, such as an error's code, is dominated by its absence.
  const absent = baseline.usual(whole).documents - sum(usual);
  const isDominated = Math.max(absent, ...usual) >= DOMINANT * baseline.usual(whole).documents;
  const wasAsBad = (value: Tallies): boolean => {
    const before = baseline.usual(value);
    const slowed = value[0].amount - (value[0].weight * before.amount) / before.weight;
    return baseline.sign * slowed < baseline.excess(value) / 2;
  };
  if (isDominated && quantity.per && surged.every(wasAsBad)) return 'symptom';
  return isDominated || !isTraffic(baseline) ? 'doubtful' : 'place';
}

/** For each field that tells documents apart, with the well-known places first. The fields that a feature counts or tests are symptoms by definition. */
export function rolesOf(baseline: Baseline, { fields, total }: Breakdown): Map<string, Role> {
  const { amount } = baseline.quantity;
  const own = amount.of === 'events' ? (amount.where ?? []).map(({ field }) => field) : [amount.field];
  const isEverywhere = (value: Tallies): boolean =>
    value.every(({ documents }, p) => documents === total[p].documents);
  const telling = [...fields].filter(([, values]) => ![...values.values()].every(isEverywhere));
  const roles = telling.flatMap(([field, values]): Array<[string, Role]> => {
    const named = roleByName(field);
    if (named === 'place') return [[field, named]];
    if (named === 'symptom' || own.includes(field) || readsAsOutcome(values)) return [[field, 'symptom']];
    const tallies = [...values.values()];
    const role = roleByConduct(baseline, tallies);
    return isTraffic(baseline) && hasTurnedOver(baseline, tallies) ? [] : [[field, role]];
  });
  const rank = ([field]: [string, Role]): number => Number(roleByName(field) !== 'place');
  return new Map(roles.sort((a, b) => rank(a) - rank(b)));
}
