/** Each amount as aggregations, and how to read it from a bucket. */
import type { Amount, Quantity, Tally } from '../../../common/breakdown';
import type { JsonObject } from '../../../common/json';

export type Bucket = JsonObject & { doc_count: number };
type Stats = { count: number; sum: number | null; sum_of_squares: number | null };
type Sums = Pick<Tally, 'amount' | 'squares'>;

/** Every bucket keeps a sketch of about eight times as many bytes, and is exact up to so many values. */
const DISTINCT_PRECISION = 300;

export interface Context {
  /** The field that OpenSearch aggregates for a name. */
  fieldOf(name: string): string;
  countField?: string;
  /** The documents that the quantity's events are limited to. */
  matching?: JsonObject;
}

export interface Meter {
  aggs: JsonObject;
  /** The path by which terms are ordered to get the largest amounts first. */
  order?: string;
  read(bucket: Bucket): Tally;
}

interface Part {
  aggs: JsonObject;
  order?: string;
  read(bucket: Bucket): Sums;
}

const ones = (count: number): Sums => ({ amount: count, squares: count });

/** Of the values' distances from `origin`. */
function sumOf(id: string, options: JsonObject, origin: number = 0, sign: number = 1): Part {
  return {
    aggs: { [id]: { extended_stats: options } },
    order: `${id}.sum`,
    read: (bucket) => {
      const { count, sum, sum_of_squares: squares } = bucket[id] as Stats;
      return {
        amount: sign * ((sum ?? 0) - count * origin),
        squares: Math.max(0, (squares ?? 0) - 2 * origin * (sum ?? 0) + count * origin ** 2),
      };
    },
  };
}

function filtered(id: string, filter: JsonObject, inner: Part): Part {
  return {
    aggs: { [id]: { filter, aggs: inner.aggs } },
    order: id,
    read: (bucket) => inner.read(bucket[id] as Bucket),
  };
}

const DOCUMENTS: Part = { aggs: {}, read: ({ doc_count: count }) => ones(count) };

function partOf(id: string, amount: Amount, { fieldOf, countField, matching }: Context): Part {
  if (amount.of === 'events') {
    const events = countField === undefined ? DOCUMENTS : sumOf(id, { field: countField, missing: 1 });
    return matching && (amount.where ?? amount.category) ? filtered(id, matching, events) : events;
  }
  const field = fieldOf(amount.field);
  const counted = (aggregation: JsonObject): Part => ({
    aggs: { [id]: aggregation },
    read: (bucket) => ones((bucket[id] as { value: number }).value),
  });
  switch (amount.of) {
    case 'values':
      return counted({ value_count: { field } });
    case 'distinct':
      return counted({ cardinality: { field, precision_threshold: DISTINCT_PRECISION } });
    case 'outliers':
    case 'overshoot': {
      const { above, below } = amount;
      const bounds = [
        ...(above === undefined ? [] : [{ gt: above }]),
        ...(below === undefined ? [] : [{ lt: below }]),
      ];
      const beyond = { bool: { should: bounds.map((bound) => ({ range: { [field]: bound } })) } };
      const distances = sumOf(id, { field }, above ?? below, above === undefined ? -1 : 1);
      return filtered(id, beyond, amount.of === 'outliers' ? DOCUMENTS : distances);
    }
    case 'sum':
      return sumOf(id, { field });
    case 'increase':
      throw new Error("A counter's increase is made from its readings, not by an aggregation");
  }
}

export function meterOf({ amount, per }: Quantity, context: Context): Meter {
  const part = partOf('amount', amount, context);
  // The statistics of a mean count its values as well.
  const isMean = amount.of === 'sum' && per?.of === 'values';
  const weights = per && !isMean ? partOf('weight', per, context) : undefined;
  return {
    aggs: { ...part.aggs, ...weights?.aggs },
    order: part.order,
    read: (bucket) => ({
      documents: bucket.doc_count,
      ...part.read(bucket),
      weight: isMean ? (bucket.amount as Stats).count : (weights?.read(bucket).amount ?? 0),
    }),
  };
}
