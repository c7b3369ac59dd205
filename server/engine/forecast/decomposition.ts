/** Classical decomposition, with medians: from the last few periods of a series to the shape that they share. */
import { clamp, clip } from '../arithmetic';
import { medianOf, middleOf, Ranking, sortFew } from '../order_statistics';

/** One period of a series: the mean of each slot, NaN where there was no value, and the level of all. */
export interface Period {
  means: Float32Array;
  level: number;
}

/** How much of a shape came true: the regression slopes of its coarse part and of the rest, and the median error. */
export interface Agreement {
  coarse: number;
  fine: number;
  noise: number;
}

/** A part of a shape that stands out by more than this many median errors is believed for the rest. */
const DOUBT = 4;
/** The coarse part of a shape is its moving average over this many slots to each side. */
const REACH = 2;
const TRIMMED = 0.05;

/** The median distance from a known `shape`, or without one the winsorized mean. NaN if there is no value. */
export function levelOf(means: Float32Array, shape?: Float32Array): number {
  const level = shape ? medianOf(differenceOf(means, shape)) : NaN;
  if (!Number.isNaN(level)) return level;
  const known = winsorized(means).filter((mean) => !Number.isNaN(mean));
  return known.reduce((sum, mean) => sum + mean, 0) / known.length;
}

/** These run for every slot of every period, where a typed array's own `map` would cost several times as much. */
function differenceOf(values: Float32Array, others: Float32Array): Float32Array {
  const difference = new Float32Array(values.length);
  for (let slot = 0; slot < values.length; slot++) difference[slot] = values[slot] - others[slot];
  return difference;
}

/** With the highest and lowest few brought in to the next. */
function winsorized(values: Float32Array): Float32Array {
  const ranking = new Ranking(values);
  const trimmed = Math.ceil(TRIMMED * (ranking.count - 2));
  const [lowest, highest] = [ranking.at(trimmed), ranking.at(ranking.count - 1 - trimmed)];
  const within = new Float32Array(values.length);
  for (let slot = 0; slot < values.length; slot++) within[slot] = clamp(values[slot], lowest, highest);
  return within;
}

/**
 * What the trend adds over one period. A change of level also makes periods differ, so it is no more than a period's
 * end is usually above its start.
 */
export function riseOf(periods: Period[]): number {
  const across = medianOf(periods.slice(1).map(({ level }, p) => level - periods[p].level));
  const within = periods.map(({ means }) => means[means.length - 1] - means[0]);
  const usual = medianOf(within.length === 2 ? [...within, 0] : within);
  return across * usual > 0 ? Math.sign(across) * Math.min(Math.abs(across), Math.abs(usual)) : 0;
}

/** The regression slope of one shape on another; 1 if either is missing. */
export function slopeOf(shape: Float32Array, other: Float32Array): number {
  let product = 0;
  let square = 0;
  for (let slot = 0; slot < shape.length; slot++) product += shape[slot] * other[slot];
  for (let slot = 0; slot < other.length; slot++) square += other[slot] * other[slot];
  return product / square || 1;
}

/** From the lowest to the highest of those that are not NaN. */
export function swingOf(values: Float32Array): number {
  const [lowest, highest] = rangeOf(values);
  return highest - lowest;
}

export function rangeOf(values: Float32Array): [lowest: number, highest: number] {
  let lowest = Infinity;
  let highest = -Infinity;
  for (let slot = 0; slot < values.length; slot++) {
    if (values[slot] < lowest) lowest = values[slot];
    if (values[slot] > highest) highest = values[slot];
  }
  return [lowest, highest];
}

/** How many times the swing of `shape` most of a period's `parts` have; 1 unless that is clearly another. */
export function gainOf(means: Float32Array, shape: Float32Array, parts: number): number {
  const length = Math.floor(means.length / parts);
  const centred = (values: Float32Array, part: number): Float32Array => {
    const own = values.subarray(part * length, (part + 1) * length);
    const level = own.reduce((sum, value) => sum + value, 0) / length;
    return own.map((value) => value - level);
  };
  const gain = medianOf(
    Array.from({ length: parts }, (_, part) => slopeOf(centred(means, part), centred(shape, part))),
  );
  return gain > 0.2 && Math.abs(gain - 1) > 0.2 ? gain : 1;
}

/** For each slot, the median over the periods of its distance from their level and trend. */
export function shapeOf(periods: Period[], rise: number): Float32Array {
  const slots = periods[0].means.length;
  const shape = new Float32Array(slots);
  const visits = new Float64Array(periods.length + 1);
  for (let slot = 0; slot < slots; slot++) {
    let count = 0;
    for (let p = 0; p < periods.length; p++) {
      const visit = periods[p].means[slot] - periods[p].level;
      if (!Number.isNaN(visit)) visits[count++] = visit;
    }
    // Two that disagree have no majority, so the level has a vote.
    if (count === 2) visits[count++] = 0;
    sortFew(visits, count);
    shape[slot] =
      count >= Math.min(periods.length, 2)
        ? middleOf(visits, count) - rise * ((slot + 0.5) / slots - 0.5)
        : NaN;
  }
  return shape;
}

function coarsePart(shape: Float32Array): Float32Array {
  const slots = shape.length;
  const coarse = new Float32Array(slots);
  for (let slot = 0; slot < slots; slot++) {
    let sum = 0;
    let count = 0;
    for (let at = slot - REACH; at <= slot + REACH; at++) {
      const value = shape[at < 0 ? at + slots : at >= slots ? at - slots : at];
      if (Number.isNaN(value)) continue;
      sum += value;
      count++;
    }
    coarse[slot] = count > 0 ? sum / count : 0;
  }
  return coarse;
}

export function agreement(shape: Float32Array, next: Float32Array): Agreement {
  const [first, second] = [winsorized(shape), winsorized(next)];
  const [own, other] = [coarsePart(first), coarsePart(second)];
  const errors = differenceOf(next, shape);
  let coarse = 0;
  let coarseSquare = 0;
  let fine = 0;
  let fineSquare = 0;
  for (let slot = 0; slot < shape.length; slot++) {
    errors[slot] = Math.abs(errors[slot]);
    if (Number.isNaN(shape[slot] + next[slot])) continue;
    const detail = first[slot] - own[slot];
    coarse += own[slot] * other[slot];
    coarseSquare += own[slot] * own[slot];
    fine += detail * (second[slot] - other[slot]);
    fineSquare += detail * detail;
  }
  return {
    coarse: clamp(coarse / coarseSquare || 0, 0, 1),
    fine: clamp(fine / fineSquare || 0, 0, 1),
    noise: medianOf(errors) || 0,
  };
}

/** A shape, as far as it is to be believed. */
export function shrunk(shape: Float32Array, { coarse, fine, noise }: Agreement): Float32Array {
  const believed = coarsePart(shape);
  for (let slot = 0; slot < shape.length; slot++) {
    const smooth = believed[slot];
    const value = Number.isNaN(shape[slot]) ? smooth : shape[slot];
    believed[slot] = value - clip((1 - coarse) * smooth + (1 - fine) * (value - smooth), DOUBT * noise);
  }
  return believed;
}
