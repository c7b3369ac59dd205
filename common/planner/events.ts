/** Plans for rows that are events: how many, how many fail, how long and large they are, and what they say. */
import type { Feature } from '../analysis';
import { NAMED } from '../field_names';
import { formatValue } from '../units';
import { inWords, measuring, plainFeature, type Draft, type Outline } from './drafts';
import { failuresOf, httpStatusOf, range } from './failures';
import { named, namesOf, type Field } from './fields';
import { calendarMonths, eventInterval, EVENTS_WANTED, forIndices, longerInterval } from './interval';
import type { DataProfile, Omission, PlanOptions } from './profile';
import { groupBy } from './series_key';
import { hasHeavyTail } from './tails';

/** Failures in a typical interval that are chance, and the share from which even so few are not. */
const STRAY = { failures: 3, share: 0.25 };
const MOST_LEVELS = 200;
/** A median takes reading each event. Among more in an interval that is costly, and one counts for little. */
const MOST_FOR_MEDIAN = 1000;

export interface EventFields {
  all: Field[];
  labels: Field[];
  measures: Field[];
  message?: Field;
  /** The user's own split. */
  given?: Field[];
}

function typicalShare({ ids, seen }: Field): number {
  const counts = new Float64Array(seen.length + 1);
  for (const id of ids) counts[id]++;
  return counts.subarray(1).sort()[seen.length >> 1] / ids.length;
}

/** Whether most of a number's spread lies between the values of a label, as with sensors in different rooms. */
function setsLevel(label: Field, { values }: Field): boolean {
  const [counts, sums] = [new Float64Array(label.seen.length + 1), new Float64Array(label.seen.length + 1)];
  let [count, sum, squares] = [0, 0, 0];
  values.forEach((each, row) => {
    const value = Math.asinh(Number(each ?? NaN));
    if (Number.isNaN(value)) return;
    [count, sum, squares] = [count + 1, sum + value, squares + value * value];
    counts[label.ids[row]]++;
    sums[label.ids[row]] += value;
  });
  const between =
    sums.reduce((total, own, id) => total + (own * own) / (counts[id] || 1), 0) - (sum * sum) / count;
  return count >= 20 * label.seen.length && between > 0.8 * (squares - (sum * sum) / count);
}

const isRequestLine = (value: unknown): boolean =>
  /HTTP\/\d|"(?:GET|POST) |\/\d{3} \d+ [A-Z]+ /.test(String(value));

export function outlineEvents(
  { all, labels, measures, message, given }: EventFields,
  profile: DataProfile,
  options: PlanOptions,
): Outline {
  const { times } = profile.sample;
  const whole = groupBy(given ?? [], [...times.keys()], times);
  const own = eventInterval(whole, profile.rows / Math.max(1, whole.entities), profile.span_ms);
  const usual = options.indices ? forIndices(own, profile.span_ms) : own;
  const entities = named('entity', labels).filter(({ seen, present }) => seen.length > 1 && present > 0.8);
  const denseAt = (milliseconds: number): Field | undefined =>
    given
      ? undefined
      : entities.find(
          (field) =>
            (typicalShare(field) * profile.rows * milliseconds) / (profile.span_ms + milliseconds) >=
            EVENTS_WANTED,
        );
  const longer = longerInterval(usual[0], profile.rows, profile.span_ms);
  const interval = longer && !denseAt(usual[0]) && denseAt(longer[0]) ? longer : usual;
  const length = options.interval_ms ?? interval[0];
  const intervals = profile.span_ms / length + 1;
  const [failures, status] = [failuresOf(all, message !== undefined), httpStatusOf(all)];

  const volume = plainFeature('count', undefined, 'both');
  const errors: Feature[] = failures
    ? [
        {
          ...plainFeature('share', undefined, 'up'),
          id: 'error_rate',
          name: 'error rate',
          where: [failures.where],
        },
      ]
    : [];
  const refused: Feature[] = status
    ? [
        {
          ...plainFeature('share', undefined, 'up'),
          id: 'client_error_rate',
          name: 'client error rate',
          where: [range(status, 400, 499)],
        },
      ]
    : [];
  const durations = named('duration', measures);
  const heavy = profile.rows / intervals <= MOST_FOR_MEDIAN ? measures.filter(hasHeavyTail) : [];
  const amountOf = (field: Field): Feature =>
    measuring(heavy.includes(field) ? 'median' : 'mean', field, durations.includes(field) ? 'up' : 'both');
  const leveller = given
    ? undefined
    : entities.find(
        (label) => label.distinct <= MOST_LEVELS && measures.some((field) => setsLevel(label, field)),
      );
  const dense = denseAt(length);

  const leastShare = (part: number): number =>
    Number(Math.min(STRAY.share, (STRAY.failures * intervals) / (part * profile.rows)).toPrecision(2));
  const base = { split: given ?? [], entities: whole.entities };
  const each = given ? ` for each ${inWords(namesOf(given))}` : '';
  const drafts: Draft[] = [
    { ...base, name: 'volume', reason: `The number of events${each}.`, features: [[volume]] },
  ];
  // In a file that the sample holds whole, one value is all there will ever be.
  const varies = ({ seen }: Field): boolean =>
    seen.length > 1 || options.indices !== undefined || times.length < profile.rows;
  if (failures && varies(failures.field)) {
    const least = leastShare(1 / Math.max(1, whole.entities));
    const reason = `The share of events${each} with ${failures.text}${status ? ', and that from 400 to 499' : ''}. Below ${formatValue(least, 'fraction')} it is too few to alarm.`;
    drafts.push({
      ...base,
      name: 'errors',
      reason,
      features: [errors, refused],
      leastShare: least,
      influencers: status && [status.name],
    });
  }
  // The lines of an access log differ only in what its fields say better.
  if (
    message &&
    varies(message) &&
    !(status && message.seen.filter(isRequestLine).length > message.seen.length / 2)
  ) {
    const feature = { ...plainFeature('count', undefined, 'up'), id: 'messages', name: 'messages' };
    const reason = `New and surging kinds of ${message.name === 'message' ? 'message' : `message in ${message.name}`}${each}.`;
    drafts.push({ ...base, name: 'messages', reason, features: [[feature]], message: message.name });
  }
  if (measures.length > 0) {
    const split = leveller ? { split: [leveller], entities: leveller.distinct } : base;
    const whose = leveller ? ` for each ${leveller.name}, as it has a level of its own` : each;
    const even = measures.filter((field) => !heavy.includes(field));
    const statistics = [
      ...(even.length > 0 ? [`average of ${inWords(namesOf(even))}`] : []),
      ...(heavy.length > 0 ? [`median of ${inWords(namesOf(heavy))}`] : []),
    ];
    const why = heavy.length > 0 ? ' Single events lie too far out for an average.' : '';
    drafts.push({
      ...split,
      name: 'amounts',
      reason: `The ${statistics.join(', and the ')}${whose}.${why}`,
      features: [measures.map(amountOf)],
    });
  }
  if (dense) {
    const timed = dense === leveller ? [] : durations;
    const parts = [
      'number of events',
      ...errors.map(({ name }) => name),
      ...timed.map((field) => `${heavy.includes(field) ? 'median' : 'average'} of ${field.name}`),
    ];
    const reason = `The ${inWords(parts)} for each ${dense.name}, as each has enough events.`;
    drafts.push({
      name: 'events',
      reason,
      split: [dense],
      entities: dense.distinct,
      leastShare: leastShare(typicalShare(dense)),
      features: [[volume], errors, timed.map(amountOf)],
    });
  }
  const thin = given
    ? []
    : entities.filter((field) => field !== dense && field !== leveller && NAMED.entity(field.name) > 1);
  const why = dense ? `the split is by ${dense.name}` : 'each has too few events';
  const leftOut: Omission[] =
    thin.length === 0
      ? []
      : [
          {
            fields: namesOf(thin),
            text: `The values of ${inWords(namesOf(thin))} are analysed together, as ${why}.`,
            remedy: 'To model each apart, split by it.',
            setting: 'split',
          },
        ];
  const filled =
    times.length < profile.rows
      ? intervals
      : Math.min(intervals, new Set(times.map((time) => Math.floor(time / length))).size * 2);
  return { interval, months: calendarMonths(whole), filled, drafts, left_out: leftOut };
}
