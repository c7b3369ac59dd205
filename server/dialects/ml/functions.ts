import type { Direction, Feature } from '../../../common/analysis';
import { FUNCTION_NAMES, FUNCTIONS, type FunctionName } from '../../../common/functions';

type Sided = Pick<Feature, 'function' | 'direction'>;

const PREFIXES: Record<Direction, string> = { both: '', up: 'high_', down: 'low_' };

const ALIASES: Array<[string, FunctionName]> = [
  ['avg', 'mean'],
  ['dc', 'distinct_count'],
  ['nzc', 'non_zero_count'],
];

const SPELLINGS = new Map(
  [...FUNCTION_NAMES.map((name) => [name, name] as const), ...ALIASES].flatMap(([spelling, name]) =>
    (FUNCTIONS[name].directed ? (['both', 'up', 'down'] as const) : (['both'] as const)).map(
      (direction): [string, Sided] => [PREFIXES[direction] + spelling, { function: name, direction }],
    ),
  ),
);

/** `high_avg` is the function `mean` in the direction `up`. */
export function sidedFunction(spelling: string): Sided | undefined {
  return SPELLINGS.get(spelling);
}

export function functionName(feature: Sided): string {
  return PREFIXES[feature.direction] + feature.function;
}

const DESCRIPTIONS: Partial<Record<FunctionName, string>> = {
  non_zero_count: 'count',
  non_null_sum: 'sum',
  metric: 'mean',
  freq_rare: 'rare',
  time_of_day: 'time',
  time_of_week: 'time',
};

/** The quantity that a function's records give. */
export function functionDescription(name: FunctionName): string {
  return DESCRIPTIONS[name] ?? name;
}
