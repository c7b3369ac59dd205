import type { Evidence } from '../../scorers/panel';
import type { ShingleScorer } from '../../scorers/shingle';
import type { FeatureModel } from './feature_model';
import type { Finding } from './finding';
import type { Verdict } from './verdict';

/** Any feature has this much of the forest's score, and of the evidence, so that neither alone decides. */
const LEAST = 0.02;

/**
 * The forest's shares at the point that is blamed, weighted by each feature's departure: to the forest, a feature that
 * is always spiky stands out more than it should. The lead has the largest.
 */
function attributionOf(
  { age, departures, lead }: Finding,
  evidence: Evidence,
  shingles?: ShingleScorer,
): number[] {
  const shares = shingles?.attribute(evidence, age) ?? departures.map(() => 0);
  const least = LEAST * (shares.reduce((a, b) => a + b) || 1);
  const parts = shares.map((share, f) =>
    age === 0 && Number.isNaN(evidence.residuals[f].value)
      ? 0
      : (share + least) * (LEAST + Math.abs(departures[f]) / evidence.peaks[f]),
  );
  if (parts.some((part, f) => f !== lead && part >= parts[lead]))
    parts[lead] = (1 + LEAST) * Math.max(...parts);
  const total = parts.reduce((a, b) => a + b);
  return parts.map((part) => (total > 0 ? part / total : 1 / parts.length));
}

/** Puts into a verdict who found the anomaly, what was expected, and whose fault it is. */
export function explain(
  verdict: Verdict,
  finding: Finding,
  evidence: Evidence,
  { models, shingles, intervalMs }: { models: FeatureModel[]; shingles?: ShingleScorer; intervalMs: number },
): void {
  const { channel, age, departures } = finding;
  const past = age > 0 ? shingles?.buffer.actualsAt(evidence.turn - age) : undefined;
  const expected = models.map((model, f) => {
    const due = (past?.[f] ?? evidence.residuals[f].value) - departures[f];
    return Number.isNaN(due) ? verdict.expected[f] : model.possible(due);
  });
  verdict.scorer = channel.name;
  verdict.multiIntervalImpact = channel.kind.impact;
  verdict.attribution = models.length === 1 ? [1] : attributionOf(finding, evidence, shingles);
  if (past) verdict.past = { time: (evidence.turn - age) * intervalMs, values: past, expected };
  else if (age === 0) verdict.expected = expected;
}
