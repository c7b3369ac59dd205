/** From evidence to what is worth telling. */
import type { Sensitivity } from '../../../../common/detector';
import { type Anomaly, featuresIn, sideOf, type Sighting } from '../../incidents/lifecycle';
import { matters, type PolicyParameters } from '../../incidents/policy';
import type { Channel, Evidence } from '../../scorers/panel';
import { type Blame, blameErrors, isWatched } from '../../scorers/scorer';
import { ALARMING, scoreOfExcess } from '../../scores/combine';
import { thresholdOf } from '../../scores/grade';
import type { FeatureModel } from './feature_model';
import type { SeriesFeature } from './verdict';

/** In usual peaks: what is found in all features together needs one that has moved this far. */
const NOTICEABLE = 0.7;

/** Evidence that policy lets through, with the feature that it is against. */
export interface Finding extends Blame {
  channel: Channel;
  score: number;
  lead: number;
  /** The `sideOf` the lead. */
  side: number;
}

/** What evidence is judged by. */
export interface Standards {
  channels: Channel[];
  models: FeatureModel[];
  features: readonly SeriesFeature[];
  sensitivity: Sensitivity;
  policy: PolicyParameters;
}

function findingOf(standards: Standards, evidence: Evidence, c: number): Finding | undefined {
  const channel = standards.channels[c];
  const { scorer, feature, kind } = channel;
  const { residuals, peaks } = evidence;
  const { age, departures } = scorer.blame?.(evidence, feature) ?? blameErrors(evidence);
  const sizes = departures.map((departure, f) => {
    const { own, forecaster } = standards.models[f];
    const { steady: expected, sigma } = residuals[f];
    const change = { departure, expected, sigma, first: forecaster.own.origin, highest: own.highest };
    const counts =
      isWatched(standards.features[f].direction, departure) &&
      matters(change, standards.sensitivity, standards.policy);
    return counts ? Math.abs(departure) / peaks[f] : 0;
  });
  const lead = kind.whole ? sizes.indexOf(Math.max(...sizes)) : feature;
  // An outage goes on through the hours in which nothing else is expected.
  if (!(sizes[lead] > (kind.whole ? NOTICEABLE : 0)) && !kind.outageMs) return undefined;
  const score = scoreOfExcess(evidence.strengths[c]);
  return {
    channel,
    score,
    lead,
    side: sideOf(lead, departures[lead] > 0 && !(kind.outageMs && kind.sided)),
    age,
    departures,
  };
}

/** What scores above `least` and is worth telling, strongest first. What looks back comes after what is plain. */
export function findingsOf(standards: Standards, evidence: Evidence, least: number): Finding[] {
  const rank = ({ channel, score }: Finding): number =>
    channel.kind.echoes ? Math.min(score, thresholdOf(standards.sensitivity)) : score;
  return evidence.strengths
    .flatMap((strength, c) => (scoreOfExcess(strength) > least && findingOf(standards, evidence, c)) || [])
    .sort((a, b) => rank(b) - rank(a));
}

/** Whether a finding has anything to add to the sides that alarms have told of. */
export function isNews({ channel: { kind }, side }: Finding, { told }: Anomaly): boolean {
  if (told === 0) return true;
  return kind.sided && kind.impact <= 0
    ? !(side & told)
    : !kind.whole && !(featuresIn(side) & featuresIn(told));
}

/** How far out an interval is, in usual peaks of its furthest feature, and on which sides. */
export function extentOf({ residuals, peaks }: Evidence): Pick<Sighting, 'size' | 'involved'> {
  const extent = { size: ALARMING, involved: 0 };
  residuals.forEach(({ error }, f) => {
    const size = Math.abs(error) / peaks[f];
    extent.size = Math.max(extent.size, size);
    if (size > 1) extent.involved |= sideOf(f, error > 0);
  });
  return extent;
}
