/** Plans for rows that are readings: every measurement, for each series. */
import type { Feature } from '../analysis';
import { NAMED } from '../field_names';
import { LIMITS } from '../limits';
import { isCounter } from './counters';
import { inWords, measuring, type Draft, type Outline } from './drafts';
import { isGeneric, named, namesOf, type Field } from './fields';
import { calendarMonths, forIndices, inferInterval } from './interval';
import type { DataProfile, Omission, PlanOptions } from './profile';
import { findKey, groupBy, type Grouping } from './series_key';

/** Measurements that come in the same rows, as those of one of Metricbeat's sets do, and the series of those rows. */
export interface Family extends Grouping {
  measures: Field[];
  rows: number[];
}

/** Rows that are compared to tell whether two fields come together. */
const COMPARED = 997;

function comeTogether(a: Field, b: Field): boolean {
  let [both, either] = [0, 0];
  for (let n = 0; n < Math.min(COMPARED, a.ids.length); n++) {
    // A stride would fall in step with rows that take turns.
    const row = a.ids.length <= COMPARED ? n : Math.floor(((n * 0.6180339887) % 1) * a.ids.length);
    both += Number(a.ids[row] > 0 && b.ids[row] > 0);
    either += Number(a.ids[row] > 0 || b.ids[row] > 0);
  }
  return both >= either / 2;
}

/** The column that says what each row's `value` is of. */
export function metricNameOf(labels: Field[], measures: Field[]): Field | undefined {
  const isLong = measures.some(isGeneric);
  return named('metric', labels).find(
    ({ name, kind, present }) => kind !== 'number' && present > 0.5 && (isLong || NAMED.metric(name) > 1),
  );
}

/** The largest first. `given` is the user's own split. */
export function familiesOf(measures: Field[], labels: Field[], times: number[], given?: Field[]): Family[] {
  const groups: Field[][] = [];
  for (const field of measures) {
    const group = groups.find(([first]) => comeTogether(first, field));
    if (group) group.push(field);
    else groups.push([field]);
  }
  return groups
    .map((group): Family => {
      const rows = [...times.keys()].filter((row) => group.some(({ ids }) => ids[row] > 0));
      let grouping = given ? groupBy(given, rows, times) : findKey(labels, group, rows, times);
      const metric = metricNameOf(labels, group);
      // Different metrics are never averaged, however unevenly they come.
      if (!given && grouping.beat < 0.5) {
        const usual = [metric ?? [], named('entity', labels).slice(0, 2)]
          .flat()
          .filter(({ seen }) => seen.length > 1);
        const key =
          grouping.repeats === 0 && usual.length === 0 && groupBy([], rows, times).repeats > rows.length / 10
            ? grouping.key
            : usual;
        grouping = { ...groupBy([...new Set(key)], rows, times), beat: grouping.beat };
      }
      return { ...grouping, rows, measures: group.filter((field) => given || !grouping.key.includes(field)) };
    })
    .sort((a, b) => b.rows.length * b.measures.length - a.rows.length * a.measures.length);
}

const eachOf = (key: Field[]): string => (key.length > 0 ? `, for each ${inWords(namesOf(key))}` : '');

function draftsOf(family: Family, metric: Field | undefined, isAlone: boolean, leftOut: Omission[]): Draft[] {
  const { measures, key, series } = family;
  const subject = metric?.seen.length === 1 && measures.length === 1 ? String(metric.seen[0]) : undefined;
  const featureOf = (computation: 'mean' | 'rate', field: Field): Feature => {
    const feature = measuring(computation, field);
    return subject && isGeneric(field)
      ? { ...feature, name: measuring(computation, { ...field, name: subject }).name }
      : feature;
  };
  const entities = Math.max(family.entities, ...key.map(({ distinct }) => distinct));
  const common = { split: key, entities };
  const levels = (fields: Field[], rest: string = ''): Draft => ({
    ...common,
    name: 'measurements',
    reason: `The average of ${subject ?? inWords(namesOf(fields))}${rest}${eachOf(key)}.`,
    features: [fields.map((field) => featureOf('mean', field))],
  });
  const rates = (fields: Field[], names: string[] = subject ? [subject] : namesOf(fields)): Draft => ({
    ...common,
    name: 'counters',
    reason: `The increase of ${inWords(names)}${eachOf(key)}, as ${names.length > 1 ? 'they only rise' : 'it only rises'}. A restart from zero is passed over.`,
    features: [fields.map((field) => featureOf('rate', field))],
  });

  if (metric && key.includes(metric) && measures.length === 1) {
    const byName = new Map<string, number[][]>();
    for (const rows of series) {
      const name = String(metric.values[rows[0]] ?? '');
      (byName.get(name) ?? byName.set(name, []).get(name))?.push(rows);
    }
    const counting = [...byName]
      .filter(([name, own]) => isCounter(name, own, measures[0].values))
      .map(([name]) => name)
      .sort();
    if (counting.length === 0) return [levels(measures)];
    if (counting.length === byName.size) return [rates(measures, counting)];
    const listed = counting.slice(0, LIMITS.whereValues);
    const beyond = counting.slice(LIMITS.whereValues);
    if (beyond.length > 0) {
      const text = `Counters beyond the first ${listed.length} are analysed by their level, not their increase: ${inWords(beyond)}.`;
      leftOut.push({
        fields: [metric.name],
        text,
        remedy: 'Analyse them apart, with the function rate.',
        setting: 'feature',
      });
    }
    const only = { field: metric.name, in: listed };
    const share = listed.length / byName.size;
    return [
      {
        ...levels(measures, ' but for counters'),
        only: { ...only, not: true },
        entities: Math.ceil((1 - share) * entities),
      },
      { ...rates(measures, listed), only, entities: Math.ceil(share * entities) },
    ];
  }
  const rising = measures.filter(({ name, values }) => isCounter(subject ?? name, series, values));
  if (isAlone && rising.length > 0) {
    const text = `${rising[0].name} only rises, but nothing names it as a counter, so its level is analysed.`;
    leftOut.push({
      fields: namesOf(rising),
      text,
      remedy: 'To analyse its increase, use the function rate.',
      setting: 'feature',
    });
    return [levels(measures)];
  }
  const others = measures.filter((field) => !rising.includes(field));
  return [...(others.length > 0 ? [levels(others)] : []), ...(rising.length > 0 ? [rates(rising)] : [])];
}

/** `isAlone`: the data is one column called `value`, and says nothing of what that is. */
export function outlineMeasurements(
  families: Family[],
  labels: Field[],
  isAlone: boolean,
  profile: DataProfile,
  options: PlanOptions,
): Outline {
  const [main] = families;
  const own = inferInterval(main, false);
  const interval = options.indices ? forIndices(own, profile.span_ms) : own;
  const length = options.interval_ms ?? interval[0];
  const leftOut: Omission[] = [];
  const drafts = families.flatMap((family) =>
    draftsOf(family, metricNameOf(labels, family.measures), isAlone, leftOut),
  );
  for (const { repeats, rows, measures } of families.filter(
    (family) => family.repeats > family.rows.length / 10,
  )) {
    const text = `${Math.round((100 * repeats) / rows.length)}% of the rows with ${inWords(namesOf(measures), 3)} share a time with another of their series, and are averaged together.`;
    leftOut.push({
      fields: [],
      text,
      remedy: 'To model them apart, split by what tells them apart.',
      setting: 'split',
    });
  }
  const { times } = profile.sample;
  const counts = main.series
    .map((rows) => new Set(rows.map((row) => Math.floor(times[row] / length))).size)
    .sort((a, b) => a - b);
  const filled = Math.min(
    ((counts[counts.length >> 1] ?? 0) * profile.rows) / (times.length || 1),
    times.length < profile.rows ? profile.span_ms / length + 1 : Infinity,
  );
  return { interval, months: calendarMonths(main), filled, drafts, left_out: leftOut };
}
