/** Each function of a feature as a total or a quotient, which can be split among places. */
import { aggregationType, subAggregations } from '../../../common/aggregation';
import type { Feature } from '../../../common/analysis';
import type { Levels, PeriodDocuments, Quantity } from '../../../common/breakdown';
import type { ShareOf } from '../../../common/causes';
import type { FunctionName } from '../../../common/functions';
import { isObject } from '../../../common/json';
import type { Sign } from './baseline';
import { quantile } from './tallies';

export interface Subject {
  feature: Feature;
  /** For the function `metric`. */
  statistic?: 'min' | 'mean' | 'max';
  /** Only the lines of one log category count. */
  category?: boolean;
  direction?: 'up' | 'down';
}

export interface Measured {
  quantity: Quantity;
  shareOf: ShareOf;
  /** The direction of the quantity, which need not be the feature's. */
  sign?: Sign;
  /** The quantity is the feature itself. */
  exact: boolean;
}

type Computation = Pick<Feature, 'function' | 'field' | 'denominator' | 'where'>;

const AGGREGATIONS = new Map<string, FunctionName>([
  ['avg', 'mean'],
  ['sum', 'sum'],
  ['min', 'min'],
  ['max', 'max'],
  ['value_count', 'value_count'],
  ['cardinality', 'distinct_count'],
  ['percentiles', 'median'],
]);

/** A custom aggregation of one field goes by the function that is most like it. */
function computationOf({ feature, statistic = 'mean' }: Subject): Computation {
  if (feature.function === 'metric') return { ...feature, function: statistic };
  const { aggregation } = feature;
  if (!aggregation || subAggregations(aggregation).length > 0) return feature;
  const type = aggregationType(aggregation) ?? '';
  const [name, options] = [AGGREGATIONS.get(type), aggregation[type]];
  if (!name || !isObject(options) || typeof options.field !== 'string' || options.script) return feature;
  if (name === 'value_count' && options.field.startsWith('_')) return { function: 'count' };
  const [percent = 50] = Array.isArray(options.percents) ? options.percents.map(Number) : [];
  return { function: percent >= 90 ? 'max' : percent <= 10 ? 'min' : name, field: options.field };
}

/** A statistic of order moves because values cross its usual level, so those values are what is split. */
async function byLevel(
  name: 'min' | 'max' | 'median' | 'varp',
  field: string,
  documents: PeriodDocuments,
  given: Sign | undefined,
): Promise<Measured | string> {
  const [now, ...others] = await documents.levels(field);
  const before = others.filter((levels) => levels !== undefined);
  if (!now || before.length === 0)
    return `${field} has no values ${now ? 'in normal times' : 'in the incident'}`;
  const usual = (level: keyof Levels): number =>
    quantile(
      before.map((levels) => levels[level]),
      0.5,
    );
  const common = { shareOf: 'extreme_values', exact: false } as const;
  const per = { of: 'values', field } as const;
  if (name === 'varp') {
    const amount = { of: 'outliers', field, above: usual('high'), below: usual('low') } as const;
    return { ...common, quantity: { amount, per }, sign: given };
  }
  const sign = given ?? (now[name] >= usual(name) ? 1 : -1);
  if (name === 'median') {
    const bound = sign > 0 ? { above: usual(name) } : { below: usual(name) };
    return { ...common, quantity: { amount: { of: 'outliers', field, ...bound }, per }, sign: 1 };
  }
  // A maximum rises with the whole upper tail. Where it falls, the values that used to lie above the new one are gone.
  const outwards = (name === 'max') === sign > 0;
  const level = outwards ? usual(name === 'max' ? 'high' : 'low') : now[name];
  const bound = name === 'max' ? { above: level } : { below: level };
  return { ...common, quantity: { amount: { of: 'overshoot', field, ...bound } }, sign: outwards ? 1 : -1 };
}

/** Or why the feature cannot be split. */
export async function measure(subject: Subject, documents: PeriodDocuments): Promise<Measured | string> {
  const { function: name, field = '', denominator = '', where } = computationOf(subject);
  const { category, direction } = subject;
  const sign = direction && (direction === 'up' ? 1 : -1);
  const exact = (shareOf: ShareOf, quantity: Quantity): Measured => ({
    quantity,
    shareOf,
    sign,
    exact: true,
  });
  switch (name) {
    case 'count':
    case 'non_zero_count':
      return exact('documents', { amount: { of: 'events', where, category } });
    case 'rare':
    case 'freq_rare':
    case 'time_of_day':
    case 'time_of_week':
      return { ...exact('documents', { amount: { of: 'events', category } }), sign: 1, exact: false };
    case 'share':
      return exact('documents', { amount: { of: 'events', where }, per: { of: 'events' } });
    case 'value_count':
      return exact('total', { amount: { of: 'values', field } });
    case 'distinct_count':
    case 'info_content':
      return { ...exact('distinct_values', { amount: { of: 'distinct', field } }), exact: false };
    case 'sum':
    case 'non_null_sum':
      return exact('total', { amount: { of: 'sum', field } });
    case 'rate':
      return exact('total', { amount: { of: 'increase', field } });
    case 'mean':
      return exact('total', { amount: { of: 'sum', field }, per: { of: 'values', field } });
    case 'ratio':
      return exact('total', { amount: { of: 'sum', field }, per: { of: 'sum', field: denominator } });
    case 'min':
    case 'max':
    case 'median':
    case 'varp':
      return byLevel(name, field, documents, sign);
    default:
      return `${name === 'aggregation' ? 'this custom aggregation' : name} cannot be split among places`;
  }
}
