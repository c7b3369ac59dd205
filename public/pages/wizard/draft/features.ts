import type { FieldKind } from '../../../../common/advice';
import type { Analysis, Feature } from '../../../../common/analysis';
import { FUNCTIONS, type FunctionName } from '../../../../common/functions';
import { unusedName } from '../../../../common/names';
import { describeConditions, whereConditionSchema, type WhereCondition } from '../../../../common/where';

/** In the order of the menu. `prefix` starts the name that is suggested. */
export const FUNCTION_WORDS: Record<FunctionName, { text: string; prefix: string }> = {
  count: { text: 'Count', prefix: 'documents' },
  share: { text: 'Matching share', prefix: 'share' },
  mean: { text: 'Average', prefix: 'average' },
  sum: { text: 'Sum', prefix: 'total' },
  min: { text: 'Minimum', prefix: 'lowest' },
  max: { text: 'Maximum', prefix: 'highest' },
  median: { text: 'Median', prefix: 'median' },
  rate: { text: 'Counter increase', prefix: 'increase of' },
  ratio: { text: 'Ratio of sums', prefix: '' },
  distinct_count: { text: 'Distinct values', prefix: 'distinct' },
  value_count: { text: 'Count of values', prefix: 'count of' },
  varp: { text: 'Variance', prefix: 'variance of' },
  non_zero_count: { text: 'Count, ignoring gaps', prefix: 'documents' },
  non_null_sum: { text: 'Sum, ignoring gaps', prefix: 'total' },
  info_content: { text: 'Information content', prefix: 'information in' },
  metric: { text: 'Min, average and max', prefix: '' },
  time_of_day: { text: 'Time of day', prefix: 'time of day' },
  time_of_week: { text: 'Time of week', prefix: 'time of week' },
  lat_long: { text: 'Location', prefix: '' },
  aggregation: { text: 'Custom expression', prefix: 'custom' },
  rare: { text: 'Rare', prefix: 'rare' },
  freq_rare: { text: 'Frequently rare', prefix: 'frequently rare' },
};

export const SPLIT_KINDS: FieldKind[] = ['keyword', 'ip', 'boolean', 'number'];

export function fieldKindsFor(name: FunctionName): FieldKind[] {
  if (name === 'lat_long') return ['geo', 'keyword'];
  return FUNCTIONS[name].numeric ? ['number'] : SPLIT_KINDS;
}

type Measurement = Pick<Feature, 'function' | 'field' | 'denominator' | 'where'>;

export const EMPTY_CONDITION: WhereCondition = { field: '', in: [] };

function plainName({ function: name, field = '', denominator, where = [] }: Measurement): string {
  const complete = where.filter((condition) => whereConditionSchema.safeParse(condition).success);
  const parts = [
    FUNCTION_WORDS[name].prefix,
    field,
    field && denominator && `/ ${denominator}`,
    complete.length > 0 && `with ${describeConditions(complete)}`,
  ];
  return parts.filter(Boolean).join(' ').slice(0, 240) || 'feature';
}

/** `others` are the detector's features so far. */
export function newFeature(
  part: Pick<Feature, 'function'> & Partial<Feature>,
  others: Feature[] = [],
): Feature {
  const [ids, names] = [others.map(({ id }) => id), others.map(({ name }) => name)];
  return {
    id: unusedName('feature', ids),
    name: unusedName(plainName(part), names, ' '),
    enabled: true,
    direction: 'both',
    ...part,
  };
}

/** The feature with another function, field or condition. Its name follows, unless the user gave it one. */
export function remeasured(feature: Feature, change: Partial<Measurement>, others: Feature[]): Feature {
  const { function: name, field = '', denominator = '', where } = { ...feature, ...change };
  const traits = FUNCTIONS[name];
  const sameQuantity =
    traits.numeric &&
    field === feature.field &&
    [name, feature.function].every((each) => each !== 'ratio' && each !== 'varp');
  const next: Feature = {
    ...feature,
    function: name,
    field: traits.field === 'forbidden' ? undefined : field,
    denominator: traits.denominator === 'forbidden' ? undefined : denominator,
    where: { required: where ?? [EMPTY_CONDITION], optional: where, forbidden: undefined }[traits.where],
    unit: sameQuantity ? feature.unit : undefined,
    aggregation:
      name === 'aggregation'
        ? (feature.aggregation ?? { percentiles: { field, percents: [95] } })
        : undefined,
    direction: traits.directed ? feature.direction : 'both',
  };
  if (![feature.name, feature.name.replace(/ \d+$/, '')].includes(plainName(feature))) return next;
  const taken = others.filter(({ id }) => id !== feature.id).map((other) => other.name);
  return { ...next, name: unusedName(plainName(next), taken, ' ') };
}

export function newAnalysis(features: Feature[], splits: Partial<Analysis> = {}): Analysis {
  return { features, partition: [], use_null: false, exclude_frequent: 'none', rules: [], ...splits };
}
