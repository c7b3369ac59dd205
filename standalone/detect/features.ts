import { DIRECTIONS, type Direction, type Feature } from '../../common/analysis';
import { InputError } from '../../common/errors';
import { unitOf } from '../../common/feature_unit';
import { FUNCTION_NAMES, FUNCTIONS, type FunctionName } from '../../common/functions';
import { plainFeature } from '../../common/planner/drafts';
import { describeConditions } from '../../common/where';
import type { Column, DataFile } from '../../server/source/files/data_file';
import { columnNamed } from '../../server/source/files/names';
import { quote } from '../../server/source/files/wording';
import { COMPARISON, parseWhere } from './where';

const NAME_LENGTH = 255;
const FUNCTIONS_BY_NAME = new Map<string, FunctionName>([
  ['avg', 'mean'],
  ...FUNCTION_NAMES.filter((name) => FUNCTIONS[name].combinable && name !== 'aggregation').map(
    (name): [string, FunctionName] => [name, name],
  ),
]);
const ALIASES = new Map(Object.entries({ average: 'avg', cardinality: 'distinct_count' }));

function featureOf(name: string, field: string | undefined, direction: Direction): Feature {
  return plainFeature(FUNCTIONS_BY_NAME.get(name) ?? 'count', field, direction, name);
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
  const scaled = (field?: string): string | undefined =>
    columns.find((column) => column.name === field)?.unit;
  if (unit === undefined && scaled(feature.field)) unit = unitOf(feature, scaled);
  return unit === undefined ? feature : { ...feature, unit };
}
