type Need = 'required' | 'optional' | 'forbidden';

export interface FunctionTraits {
  field: Need;
  denominator: Need;
  where: Need;
  by: Need;
  over: Need;
  /** The field holds numbers. */
  numeric: boolean;
  /** An interval without documents counts as 0, where other functions skip it. */
  zeroWhenEmpty: boolean;
  /** May be limited to rises or to drops. */
  directed: boolean;
  /** Gives one number on an ordinary scale, so it can share a model with other features. */
  combinable: boolean;
}

const PLAIN: FunctionTraits = {
  field: 'required',
  denominator: 'forbidden',
  where: 'forbidden',
  by: 'optional',
  over: 'optional',
  numeric: true,
  zeroWhenEmpty: false,
  directed: true,
  combinable: true,
};
const COUNT: FunctionTraits = { ...PLAIN, numeric: false, zeroWhenEmpty: true };
const EVENT: FunctionTraits = {
  ...PLAIN,
  field: 'forbidden',
  numeric: false,
  directed: false,
  combinable: false,
};

/** What a feature can compute from an interval's documents. */
export const FUNCTIONS = {
  count: { ...COUNT, field: 'forbidden', where: 'optional' },
  non_zero_count: {
    ...COUNT,
    field: 'forbidden',
    where: 'optional',
    over: 'forbidden',
    zeroWhenEmpty: false,
  },
  value_count: COUNT,
  distinct_count: COUNT,
  info_content: COUNT,
  min: PLAIN,
  max: PLAIN,
  mean: PLAIN,
  median: PLAIN,
  varp: PLAIN,
  /** Minimum, mean and maximum together. */
  metric: { ...PLAIN, directed: false, combinable: false },
  sum: { ...PLAIN, zeroWhenEmpty: true },
  non_null_sum: { ...PLAIN, over: 'forbidden' },
  /** The increase of a counter. */
  rate: { ...PLAIN, over: 'forbidden' },
  /** The sum of `field` divided by the sum of `denominator`. */
  ratio: { ...PLAIN, denominator: 'required' },
  /** The events that meet `where`, as a part of all. */
  share: { ...PLAIN, field: 'forbidden', where: 'required', numeric: false },
  rare: { ...EVENT, by: 'required' },
  freq_rare: { ...EVENT, by: 'required', over: 'required' },
  time_of_day: EVENT,
  time_of_week: EVENT,
  lat_long: { ...EVENT, field: 'required' },
  /** The user's own aggregation, computed by OpenSearch. See `isZeroWhenEmpty`. */
  aggregation: { ...PLAIN, field: 'forbidden', numeric: false },
} satisfies Record<string, FunctionTraits>;

export type FunctionName = keyof typeof FUNCTIONS;

export const FUNCTION_NAMES = Object.keys(FUNCTIONS) as [FunctionName, ...FunctionName[]];
