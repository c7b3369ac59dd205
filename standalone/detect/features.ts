import { DIRECTIONS, type Direction, type Feature } from '../../common/analysis';
import { InputError } from '../../common/errors';
import { wordsOf } from '../../common/field_names';
import type { Say } from '../../common/file_options';
import { FUNCTION_NAMES, FUNCTIONS, type FunctionName } from '../../common/functions';
import { settingsSchema } from '../../common/settings';
import { describeConditions } from '../../common/where';
import type { Column, DataFile } from '../../server/source/files/data_file';
import { columnNamed } from '../../server/source/files/names';
import { listed, quote } from '../../server/source/files/wording';
import { COMPARISON, parseWhere } from './where';

const NAME_LENGTH = 255;
const FUNCTIONS_BY_NAME = new Map<string, FunctionName>([
  ['avg', 'mean'],
  ...FUNCTION_NAMES.filter((name) => FUNCTIONS[name].combinable && name !== 'aggregation').map(
    (name): [string, FunctionName] => [name, name],
  ),
]);
const ALIASES = new Map(Object.entries({ average: 'avg', cardinality: 'distinct_count' }));
/** What goes before the column in a feature's name, where that is not the function and "of". */
const WORDS: Partial<Record<FunctionName, string>> = {
  mean: 'average',
  min: 'lowest',
  max: 'highest',
  median: 'median',
  varp: 'variance of',
  non_null_sum: 'non-null sum of',
  value_count: 'count of',
  distinct_count: 'distinct count of',
  rate: 'increase of',
  info_content: 'information in',
};

/** Names of numbers that label a row, and measure nothing. */
const LABEL =
  /(?:^| )(?:id|pid|uid|tid|port|status|code|zip|version|timestamp|epoch)$|^(?:index|row|line|no|nr|seq|year|month|day|hour|minute|weekday|label|unnamed \d+|)$/;

function featureOf(name: string, field: string | undefined, direction: Direction): Feature {
  const id = field === undefined ? name : `${name}:${field}`;
  const computation = FUNCTIONS_BY_NAME.get(name) ?? 'count';
  const label =
    field === undefined ? name.replaceAll('_', ' ') : `${WORDS[computation] ?? `${name} of`} ${field}`;
  return { id, name: label, enabled: true, function: computation, field, direction };
}

function ratioOf(text: string, columns: Column[], direction: Direction): Feature {
  const pairs = [...text.matchAll(/\//g)].map(({ index }) => [
    text.slice(0, index).trim(),
    text.slice(index + 1).trim(),
  ]);
  const isColumn = (name: string): boolean => columns.some((column) => column.name === name);
  const pair = pairs.find((names) => names.every(isColumn)) ?? pairs[0];
  if (!pair?.every(Boolean))
    throw new InputError('feature', 'ratio needs two columns, as in ratio:failed/requests');
  const [field, denominator] = pair.map((name) => columnNamed(columns, name, 'feature').name);
  const id = `ratio:${field}/${denominator}`;
  return { ...featureOf('ratio', field, direction), id, name: `${field} / ${denominator}`, denominator };
}

function filteredOf(name: string, text: string, columns: Column[], direction: Direction): Feature {
  if (!text) throw new InputError('feature', `${name} needs a condition, as in ${name}:status=500..599`);
  const where = parseWhere(text, columns);
  const plain = featureOf(name, undefined, direction);
  const label = `${plain.name} with ${describeConditions(where)}`;
  return { ...plain, id: `${name}:${text}`.slice(0, NAME_LENGTH), name: label.slice(0, NAME_LENGTH), where };
}

function measured(
  name: string,
  computation: FunctionName,
  text: string,
  columns: Column[],
  direction: Direction,
): Feature {
  const traits = FUNCTIONS[computation];
  const isColumn = columns.some((column) => column.name === text);
  if (traits.denominator === 'required') return ratioOf(text, columns, direction);
  if (traits.where === 'required' || (traits.where === 'optional' && !isColumn && COMPARISON.test(text)))
    return filteredOf(name, text, columns, direction);
  const takesField = traits.field === 'required';
  if (takesField && !text) throw new InputError('feature', `${name} needs a column, as in ${name}:value`);
  if (!text) return featureOf(name, undefined, direction);
  if (!takesField && name !== 'count') throw new InputError('feature', `${name} takes no column; remove it`);
  return featureOf(takesField ? name : 'value_count', columnNamed(columns, text, 'feature').name, direction);
}

/** Reads `function[:argument][:direction][:unit=UNIT]`. The argument is a column, `A/B` or conditions, and may hold colons. */
export function parseFeature(text: string, { columns }: DataFile, usual: Direction): Feature {
  const [written, ...rest] = text.split(':').map((part) => part.trim());
  const name = ALIASES.get(written.toLowerCase()) ?? written.toLowerCase();
  const computation = FUNCTIONS_BY_NAME.get(name);
  if (!computation) {
    const names = [...FUNCTIONS_BY_NAME.keys()].join(', ');
    throw new InputError(
      'feature',
      `${quote(written)} is not a function; write one of ${names}, as in avg:value`,
    );
  }
  let direction: Direction | undefined;
  let unit: string | undefined;
  for (; rest.length > 0 && !columns.some((column) => column.name === rest.join(':')); rest.pop()) {
    const last = rest[rest.length - 1];
    const side = DIRECTIONS.find((each) => each === last.toLowerCase());
    // In `count:unit=web-1`, it is a condition on a column.
    const isUnit =
      last.startsWith('unit=') && (rest.length > 1 || !columns.some((column) => column.name === 'unit'));
    if (side && !direction) direction = side;
    else if (isUnit && unit === undefined) unit = last.slice('unit='.length);
    else break;
  }
  const feature = measured(name, computation, rest.join(':'), columns, direction ?? usual);
  return unit === undefined ? feature : { ...feature, unit };
}

/** The mean of each column of measurements or, if there is none, the count of rows. */
export function inferFeatures(
  file: DataFile,
  categories: string[],
  direction: Direction,
  say: Say,
): Feature[] {
  const numeric = file.columns.filter(
    (column) => file.format !== 'log' && column.numeric && !categories.includes(column.name),
  );
  const hasHeader = file.columns.some(({ name }) => !/^column_\d+$/.test(name));
  const isLabel = ({ name, codes }: Column): boolean =>
    codes || LABEL.test(wordsOf(name)) || (hasHeader && /^column_\d+$/.test(name));
  const chosen = numeric.filter((column) => !isLabel(column)).slice(0, settingsSchema.parse({}).max_features);
  const others = numeric.filter((column) => !chosen.includes(column));
  // By name, so that the order of the columns has no say in the results.
  const names = chosen.map(({ name }) => name).sort((a, b) => a.localeCompare(b, 'en'));
  const features = names.map((name) => featureOf('avg', name, direction));
  const text =
    chosen.length > 0
      ? `Features: ${features.map(({ id }) => id).join(', ')}, from the numeric columns`
      : 'Feature: count, as no column holds measurements';
  const leftOut = others.length > 0 ? `, without ${listed(others.map(({ name }) => name))}` : '';
  say({ option: 'feature', text: `${text}${leftOut}. To choose, set \`feature\`.` });
  return chosen.length > 0 ? features : [featureOf('count', undefined, direction)];
}
