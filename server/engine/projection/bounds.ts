/** Bounds from the errors of the trials: what their size depends on, and then a quantile of what is left. */
import { COVERAGE } from '../../../common/projection/projection';
import { clamp } from '../arithmetic';
import type { Combined } from './combination';
import type { Series } from './series';

/** A step of a trial that has a value to compare with. Its error is divided by each factor as that is found. */
interface Miss {
  trial: Combined;
  step: number;
  error: number;
}

/** How many times larger an error is at a step of a forecast. */
type Factor = (trial: Combined, step: number) => number;

/** Fewer errors than this say nothing of the next ones. */
const LEAST_MISSES = 12;
/** Factors are compared on about this many errors. */
const SAMPLE = 500;
/** The share of an error's size that is put down to the time of day, and to the models' disagreement. */
const BY_PHASE = 0.6;
const BY_DISCORD = 0.15;
const MOST_BY_DISCORD = 3;
const SLOTS = 24;

function meanOf(misses: Miss[], valueOf: (miss: Miss) => number): number {
  let sum = 0;
  for (const miss of misses) sum += valueOf(miss);
  return sum / misses.length;
}

/** The factor under which the errors are likeliest, if they have Laplace's distribution. */
function likeliest(misses: Miss[], factors: Factor[]): Factor {
  const stride = Math.floor(misses.length / SAMPLE) | 1;
  const sample = misses.filter((_, i) => i % stride === 0);
  const costs = factors.map(
    (factor) =>
      Math.log(meanOf(sample, ({ trial, step, error }) => Math.abs(error) / factor(trial, step))) +
      meanOf(sample, ({ trial, step }) => Math.log(factor(trial, step))),
  );
  return factors[Math.max(0, costs.indexOf(Math.min(...costs)))];
}

function byLevel(misses: Miss[]): Factor {
  const usual = meanOf(misses, ({ trial, step }) => Math.abs(trial.values[step]));
  const shares = usual > 0 ? [0, 0.3, 0.6, 0.9] : [0];
  return likeliest(
    misses,
    shares.map((share) => (trial, step) => 1 - share + (share * Math.abs(trial.values[step])) / (usual || 1)),
  );
}

/** A power of the distance: 0 for noise, a half for a random walk, 1 for a doubtful slope. */
function byStep(misses: Miss[]): Factor {
  const powers = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1];
  return likeliest(
    misses,
    powers.flatMap((power) =>
      [1, 8, 64].map(
        (lag): Factor =>
          (_, step) =>
            (step + lag) ** power,
      ),
    ),
  );
}

function byPhase(misses: Miss[], period: number): Factor {
  const slots = clamp(period, 1, SLOTS);
  const slotOf = ({ origin }: Combined, step: number): number =>
    period && Math.floor((((origin + step) % period) * slots) / period);
  const [sums, counts] = [new Float64Array(slots), new Float64Array(slots)];
  for (const { trial, step, error } of misses) {
    sums[slotOf(trial, step)] += Math.abs(error);
    counts[slotOf(trial, step)]++;
  }
  const usual = meanOf(misses, ({ error }) => Math.abs(error));
  const around = (of: Float64Array, slot: number): number =>
    2 * of[slot] + of[(slot + 1) % slots] + of[(slot + slots - 1) % slots];
  const factors = sums.map((_, slot) => around(sums, slot) / around(counts, slot) / usual || 1);
  return (trial, step) => 1 - BY_PHASE + BY_PHASE * factors[slotOf(trial, step)];
}

/** `explained` is the product of the factors so far. */
function byDiscord(misses: Miss[], explained: Factor): Factor {
  const discordOf: Factor = (trial, step) => trial.discord[step] / explained(trial, step);
  const usual = meanOf(misses, ({ trial, step }) => discordOf(trial, step));
  return (trial, step) =>
    usual > 0 ? Math.min(1 - BY_DISCORD + (BY_DISCORD * discordOf(trial, step)) / usual, MOST_BY_DISCORD) : 1;
}

/** Each side is halfway between its own quantile and that of both, since few errors lie beyond either. */
function quantilesOf(misses: Miss[]): [below: number, above: number] {
  const errors = new Float64Array(misses.map(({ error }) => error)).sort();
  const at = (sorted: Float64Array, share: number): number => sorted[Math.floor(share * sorted.length)];
  const both = at(errors.map(Math.abs).sort(), COVERAGE);
  const tail = (1 - COVERAGE) / 2;
  return [(both + Math.max(0, -at(errors, tail))) / 2, (both + Math.max(0, at(errors, 1 - tail))) / 2];
}

/**
 * The weights were chosen on the trials, which are also few and overlap, so new errors are larger than theirs: the
 * more, the shorter the `span` that they were made in and the farther the step.
 */
const doubtOf = (step: number, span: number): number => 1.05 + (8 + 0.75 * step) / span;

/** How far below and above a step of `next` its bounds lie. Undefined if too few errors could be measured. */
export function marginsOf(
  { values, known, short }: Series,
  past: Combined[],
  next: Combined,
): ((step: number) => [below: number, above: number]) | undefined {
  const misses: Miss[] = [];
  for (const trial of past) {
    trial.values.forEach((value, step) => {
      if (known[trial.origin + step])
        misses.push({ trial, step, error: values[trial.origin + step] - value });
    });
  }
  if (misses.length < LEAST_MISSES) return undefined;
  let explained: Factor = () => 1;
  const apply = (factor: Factor): void => {
    for (const miss of misses) miss.error /= factor(miss.trial, miss.step);
    const before = explained;
    explained = (trial, step) => before(trial, step) * factor(trial, step);
  };
  apply(byLevel(misses));
  apply(byStep(misses));
  apply(byPhase(misses, short));
  apply(byDiscord(misses, explained));
  const [below, above] = quantilesOf(misses);
  return (step) => {
    const scale = explained(next, step) * doubtOf(step, values.length - past[0].origin);
    return [scale * below, scale * above];
  };
}
