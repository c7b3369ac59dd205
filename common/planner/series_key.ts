/** Finds the fields that tell the series of a table apart: those by which each series keeps a beat. */
import { NAMED } from '../field_names';
import type { Field } from './fields';
import type { Spacing } from './interval';

/** A gap is on the beat within this share of its series' median. About a sixth of random gaps are. */
const LEEWAY = 0.25;
const FEWEST_GAPS = 3;
const MOST_TRIED = 12;
const MOST_NUMBERS_TRIED = 4;

export interface Grouping extends Spacing {
  key: Field[];
  /** The rows of each series, in time order. */
  series: number[][];
  /** The share of rows that come on their series' beat. */
  beat: number;
}

const medianOf = (sorted: ArrayLike<number>): number => sorted[(sorted.length - 1) >> 1] ?? 0;

export function groupBy(key: Field[], rows: number[], times: number[]): Grouping {
  let ids = rows.map(() => 0);
  for (const field of key) {
    const known = new Map<number, number>();
    ids = ids.map((id, r) => {
      const pair = id * (field.seen.length + 1) + field.ids[rows[r]];
      if (!known.has(pair)) known.set(pair, known.size);
      return known.get(pair) ?? 0;
    });
  }
  const series: number[][] = [];
  ids.forEach((id, r) => (series[id] ??= []).push(rows[r]));
  const gaps = new Float64Array(rows.length);
  let [count, steady] = [0, 0];
  for (const own of series) {
    const from = count;
    for (let i = 1; i < own.length; i++)
      if (times[own[i]] > times[own[i - 1]]) gaps[count++] = times[own[i]] - times[own[i - 1]];
    if (count - from < FEWEST_GAPS) continue;
    const usual = medianOf(gaps.subarray(from, count).sort());
    for (let g = from; g < count; g++) steady += Number(Math.abs(gaps[g] - usual) <= LEEWAY * usual);
  }
  const repeats = rows.length - series.length - count;
  return {
    key,
    series,
    gaps: gaps.subarray(0, count).sort(),
    repeats,
    entities: series.length,
    beat: steady / (rows.length || 1),
  };
}

const preference = ({ name, kind }: Field): number =>
  10 * NAMED.metric(name) +
  (NAMED.entity(name) > 0 ? 5 : 0) +
  Number(kind !== 'number') -
  Number(NAMED.label(name) > 0);

function needs(whole: Grouping, without: Grouping, size: number): boolean {
  if (without.entities === whole.entities) return false;
  if (without.beat < whole.beat) return true;
  if (without.repeats > whole.repeats + size / 50 && without.beat < whole.beat + 0.02) return true;
  // Hosts that report in turn keep a faster beat together.
  const takeTurns = medianOf(without.gaps) < 0.75 * medianOf(whole.gaps);
  return takeTurns && whole.beat > 0.6 && without.beat < whole.beat + whole.entities / size + 0.05;
}

/** Starts from all candidates and drops, least likely first, those that the beat does without. */
function pruned(candidates: Field[], rows: number[], times: number[]): Grouping {
  const ordered = [...candidates]
    .sort((a, b) => preference(a) - preference(b) || b.seen.length - a.seen.length)
    .slice(-MOST_TRIED);
  let best = groupBy(ordered, rows, times);
  for (const field of ordered) {
    const without = groupBy(
      best.key.filter((each) => each !== field),
      rows,
      times,
    );
    if (!needs(best, without, rows.length)) best = without;
  }
  // Among several fields that change at random, a true one may have gone too early.
  for (const field of best.beat < 0.9 ? [...ordered].reverse() : []) {
    const wider = best.key.includes(field) ? best : groupBy([...best.key, field], rows, times);
    if (wider.beat > best.beat + 0.05) best = wider;
  }
  return {
    ...best,
    key: best.key.sort((a, b) => preference(b) - preference(a) || a.name.localeCompare(b.name, 'en')),
  };
}

/** `numbers`, such as that of a core or a store, are tried where `labels` leave rows that share a time. */
export function findKey(labels: Field[], numbers: Field[], rows: number[], times: number[]): Grouping {
  const repeats = (field: Field): boolean => {
    const different = new Set(rows.map((row) => field.ids[row])).size;
    return different > 1 && different <= rows.length / 2;
  };
  const candidates = labels.filter(repeats);
  const byLabels = pruned(candidates, rows, times);
  if (byLabels.repeats < rows.length / 10) return byLabels;
  const few = [...numbers]
    .sort((a, b) => a.seen.length - b.seen.length)
    .slice(0, Math.min(MOST_NUMBERS_TRIED, numbers.length - 1));
  const byNumbers = pruned([...byLabels.key, ...few.filter(repeats)], rows, times);
  return byNumbers.beat > Math.max(0.5, byLabels.beat + 0.15) ? byNumbers : byLabels;
}
