import { isZeroWhenEmpty } from '../../../common/aggregation';
import type { Feature } from '../../../common/analysis';
import { MINUTE } from '../../../common/duration';
import type { FunctionName } from '../../../common/functions';
import type { Row } from '../../../common/row';
import { Distinct } from './distinct';
import { informationOf } from './information';
import { Joined } from './joined';
import { Marks } from './marks';
import { matchCounter } from './matching';
import { Median } from './median';
import { Moments, type Statistic } from './moments';
import { markOfPlace, squareOfPlace } from './place';
import { Quotient } from './quotient';
import { Readings } from './readings';
import { numberOf, type Tally } from './tally';
import { Variance } from './variance';

/** The resolution of the time functions. Every time zone's offset is a multiple of it. */
export const CLOCK_SLOT = 15 * MINUTE;

export const METRIC_STATISTICS = ['min', 'mean', 'max'] as const;

export interface Computation {
  /** Prepares a feature, and gives the maker of its tallies. `parted` are the influencers that are not split fields. */
  tallies(feature: Feature, parted?: readonly string[]): () => Tally;
  /** What is judged: amounts, the presence of a by value, times or places. */
  subject: 'amount' | 'presence' | 'time' | 'place';
  /** The value is a whole number, never negative. */
  whole?: boolean;
  /** The value of all rows is the sum of the values of their parts. */
  additive?: boolean;
  /** The value is a quotient, and a tally gives the size of its denominator after it. */
  weighted?: boolean;
  /** The value is the more precise, the more rows it is of. */
  averaged?: boolean;
}

const eventsOf = (row: Row): number => row.count || NaN;

function events(feature: Feature): () => Tally {
  const matching = matchCounter(feature);
  const read = feature.where ? (row: Row): number => matching(row) || NaN : eventsOf;
  return () => new Joined(read, true);
}

const EVENTS: Computation = {
  tallies: events,
  subject: 'amount',
  whole: true,
  additive: true,
};

const timeOf = (row: Row): number => (row.count > 0 ? row.time : NaN);
const slotOf = (time: number): number => Math.floor(time / CLOCK_SLOT);
const TIMES: Computation = { tallies: () => () => new Marks(timeOf, slotOf), subject: 'time' };

function moments(...statistics: Statistic[]): Computation {
  return {
    tallies: (feature) => () => new Moments(feature.field ?? '', statistics),
    subject: 'amount',
    additive: statistics[0] === 'sum',
  };
}

function distinct(measure: (texts: Set<string>) => number): Computation {
  return { tallies: (feature) => () => new Distinct(feature, measure), subject: 'amount', whole: true };
}

function valueCounts({ field = '' }: Feature): () => Tally {
  const read = (row: Row): number =>
    (row.summaries?.[field]?.count ?? (row.fields[field] === undefined ? 0 : row.count)) || NaN;
  return () => new Joined(read, true);
}

function aggregations(feature: Feature): () => Tally {
  const read = (row: Row): number => numberOf(row.aggregations?.[feature.id]);
  const adds = isZeroWhenEmpty(feature);
  return () => new Joined(read, adds);
}

function rates({ field = '' }: Feature, parted: readonly string[] = []): () => Tally {
  return () => new Readings(field, parted);
}

function ratios({ field = '', denominator = '' }: Feature): () => Tally {
  return () => new Quotient(new Moments(field, ['sum']), new Moments(denominator, ['sum']));
}

function shares(feature: Feature): () => Tally {
  const matching = events(feature);
  return () => new Quotient(matching(), new Joined(eventsOf, true));
}

function places({ field = '' }: Feature): () => Tally {
  const read = (row: Row): number => markOfPlace(row.fields[field]);
  return () => new Marks(read, squareOfPlace);
}

/** How each function is computed. `common/functions.ts` says what each accepts, and what an empty interval means. */
export const COMPUTATIONS: Record<FunctionName, Computation> = {
  count: EVENTS,
  non_zero_count: EVENTS,
  value_count: { ...EVENTS, tallies: valueCounts },
  distinct_count: distinct((texts) => texts.size),
  info_content: distinct(informationOf),
  min: moments('min'),
  max: moments('max'),
  mean: { ...moments('mean'), averaged: true },
  median: { tallies: (feature) => () => new Median(feature), subject: 'amount', averaged: true },
  varp: { tallies: (feature) => () => new Variance(feature.field ?? ''), subject: 'amount' },
  metric: moments(...METRIC_STATISTICS),
  sum: moments('sum'),
  non_null_sum: moments('sum'),
  rate: { tallies: rates, subject: 'amount', additive: true },
  ratio: { tallies: ratios, subject: 'amount', weighted: true },
  share: { tallies: shares, subject: 'amount', weighted: true },
  rare: { ...EVENTS, subject: 'presence' },
  freq_rare: { ...EVENTS, subject: 'presence' },
  time_of_day: TIMES,
  time_of_week: TIMES,
  lat_long: { tallies: places, subject: 'place' },
  aggregation: { tallies: aggregations, subject: 'amount' },
};
