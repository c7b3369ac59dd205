import { clamp } from '../../arithmetic';
import type { RegressionResidual } from '../../scorers/regression';
import type { FeatureModel } from './feature_model';
import type { Culprit, Pattern } from '../../scorers/shingle';

/** The parts of a series model, after they have looked at an interval. */
export interface Witnesses {
  features: readonly FeatureModel[];
  pattern: Pattern;
  coupling?: RegressionResidual;
  /** The feature with the strongest evidence of its own. */
  lead: number;
  values: ArrayLike<number>;
  threshold: number;
  /** The shingle still holds a known anomaly. */
  echoes: boolean;
  /** The previous interval waited for this one. */
  deferred: boolean;
}

/** An anomaly, explained. */
export interface Finding {
  score: number;
  /** How many intervals ago it began. */
  age: number;
  /** The values of that interval, if they are the cause and the current ones are not. `expected` is then theirs. */
  past?: number[];
  expected: number[];
  attribution: number[];
  impact: number;
}

/**
 * The anomaly in an interval, or its score if it holds none. The plainest explanation that suffices is taken:
 * one feature, then two that part ways, then the order of the latest values. A score of exactly the threshold
 * means that the next interval is to tell which of two values is at fault.
 */
export function findingOf(witnesses: Witnesses): Finding | number {
  const { features, pattern, coupling, lead, threshold } = witnesses;
  const alone = amongFeatures(features[lead].evidence.score, features.length);
  const coupled = amongFeatures(coupling?.score ?? 0, features.length);
  const plain = Math.max(alone, coupled);
  if (alone > threshold) return ofFeatures(witnesses, plain);
  if (coupling && coupled > threshold) return ofCoupling(witnesses, coupling, coupled);
  if (witnesses.echoes) return plain;

  let phrasing = 0;
  for (let f = 1; f < features.length; f++)
    if (features[f].phrased > features[phrasing].phrased) phrasing = f;
  const phrased = amongFeatures(features[phrasing].phrased, features.length);
  if (phrased > threshold && pattern.actualsAt(1) && pattern.actualsAt(2)) {
    const { age, deviation, ambiguous } = features[phrasing].recall.misfit();
    if (ambiguous && !witnesses.deferred) return threshold;
    const deviations = features.map((_, f) => (f === phrasing ? deviation : 0));
    return ofCulprit(witnesses, { age, deviations }, phrased);
  }
  if (pattern.score <= threshold) return Math.max(plain, pattern.score);
  const { age, deviations } = pattern.culprit();
  const telling = deviations.map((deviation, f) => (features[f].sparse ? 0 : deviation));
  return ofCulprit(witnesses, { age, deviations: telling }, pattern.score);
}

/** Each feature is one more chance of a false alarm. */
function amongFeatures(score: number, count: number): number {
  return count === 1 ? score : Math.max(score - Math.log10(count), score / 2);
}

function ofFeatures(witnesses: Witnesses, score: number): Finding {
  const { features, lead, threshold } = witnesses;
  const { evidence, streak } = features[lead];
  const gradual = amongFeatures(evidence.single, features.length) <= threshold;
  const weights = features.map((feature) => feature.evidence.score);
  return {
    score,
    age: gradual ? streak : 0,
    expected: features.map((feature, f) =>
      feature.expected(weights[f] > threshold && feature.evidence.sign !== 'jump'),
    ),
    attribution: attribute(witnesses, weights, gradual ? undefined : 0),
    impact: clamp(Math.round((10 * (evidence.multiple - evidence.single)) / evidence.score), -5, 5),
  };
}

function ofCoupling(witnesses: Witnesses, { lead, residuals }: RegressionResidual, score: number): Finding {
  const { features, values } = witnesses;
  const weights = features.map((feature, f) => (f === lead ? score : feature.evidence.score));
  return {
    score,
    age: 0,
    expected: features.map((feature, f) =>
      f === lead ? feature.possible(values[f] - residuals[f]) : feature.expected(false),
    ),
    attribution: attribute(witnesses, weights, 0),
    impact: -5,
  };
}

/** Only now are the side and size of the deviation known, which may yet make it no anomaly. */
function ofCulprit(witnesses: Witnesses, { age, deviations }: Culprit, found: number): Finding | number {
  const { features, pattern, values, threshold } = witnesses;
  const sizes = features.map((feature, f) => Math.abs(deviations[f]) / feature.standardUnit || 0);
  const worst = sizes.indexOf(Math.max(...sizes));
  const score =
    sizes[worst] > 0 ? features[worst].evidence.admit(found, deviations[worst], features[worst].sigma) : 0;
  if (score <= threshold) return score;
  const past = pattern.actualsAt(age);
  const expected = features.map((feature, f) => {
    const due = (past ?? values)[f] - deviations[f];
    return Number.isNaN(due) ? feature.expected(false) : feature.possible(due);
  });
  return { score, age, past, expected, attribution: attribute(witnesses, sizes, age), impact: 5 };
}

/**
 * The forest's shares at the point of this `age`, or over the whole shingle, weighted by the evidence on each
 * feature: to the forest, a feature that is always spiky stands out more than it should.
 */
function attribute({ pattern, values }: Witnesses, weights: number[], age: number | undefined): number[] {
  const shares = pattern.attribute(age);
  const least = 0.02 * (shares.reduce((a, b) => a + b) || 1);
  const parts = shares.map((share, f) =>
    Number.isNaN(values[f]) && !age ? 0 : (share + least) * (0.1 + weights[f]),
  );
  const total = parts.reduce((a, b) => a + b);
  return parts.map((part) => (total > 0 ? part / total : 1 / parts.length));
}
