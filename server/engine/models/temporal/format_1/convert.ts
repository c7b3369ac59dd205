/** Gives the stages of a new series model what one of format 1 had learned. */
import type { Anomaly } from '../../../incidents/lifecycle';
import type { Panel } from '../../../scorers/panel';
import { RangeScorer } from '../../../scorers/range';
import type { ShingleScorer } from '../../../scorers/shingle';
import type { ScorerName } from '../../../scorers/table';
import type { Tail } from '../../../scores/tail';
import type { FeatureModel } from '../feature_model';
import type { SeriesSettings } from '../verdict';
import { chosenOf, convertForecast, sigmaOf } from './forecast';
import type { Feature, Format1, Peaks } from './layout';

interface Stages {
  own: { updates: number; anomaly: Anomaly };
  models: FeatureModel[];
  panel: Panel;
  shingles?: ShingleScorer;
}

/** Format 1 keeps this many first values apart. */
const OPENING = 12;
/** The usual peak of normal noise, in standard deviations. */
const NORMAL_PEAK = 2.9;

/** Format 1 has only the highest peaks. The rest are taken to be those of normal noise, or as the lowest kept. */
function adopt(tail: Tail, peaks: number[], intervals: number, sigma: number): void {
  const sorted = [...peaks].sort((a, b) => b - a);
  tail.adopt(intervals, (rank) => Math.max(sorted[rank] ?? 0.9 * (sorted.at(-1) ?? 0), NORMAL_PEAK * sigma));
}

function convertTails(feature: Feature, tailOf: (name: ScorerName) => Tail | undefined): void {
  const chosen = chosenOf(feature);
  const { errors, tails } = chosen;
  const sigma = sigmaOf(chosen);
  const both = (at: number): Peaks => ({ ...tails, peaks: tails.peaks.slice(at, at + 2) });
  const sources: Array<[ScorerName, Peaks, number]> = [
    ['residual', both(0), sigma],
    ['jump', both(0), sigma * Math.sqrt(errors.jumpVariance)],
    ['average', both(4), sigma * Math.sqrt(errors.shortVariance)],
    ['drift', both(6), sigma * Math.sqrt(errors.longVariance)],
    ['range', { ...tails, peaks: [] }, 0],
    ['stuck', { ...tails, peaks: [] }, 0],
    ['zeros', { ...tails, peaks: feature.silences.peaks.map((peaks) => peaks.map(Math.sqrt)) }, 0],
  ];
  for (const [name, { peaks, intervals }, spread] of sources) {
    const tail = tailOf(name);
    if (tail) adopt(tail, peaks.flat(), intervals, spread);
  }
}

/** The scorers that go by values alone learn the latest ones again. */
function replayValues({ features }: Format1, { models, panel }: Stages): void {
  for (let age = Math.max(...features.map(({ latest }) => latest.length)); age > 0; age--) {
    const residuals = features.map(({ latest, state }, f) => ({
      ...models[f].observe(models[f].forecaster.own.time, NaN, NaN),
      value: (latest.at(-age) ?? NaN) + state.origin,
    }));
    const interval = { turn: 0, residuals, peaks: [], jumps: [] };
    for (const name of ['zeros', 'stuck', 'sequence'] as const) panel.scorers.get(name)?.learn(interval);
  }
}

export function convert(saved: Format1, settings: SeriesSettings, stages: Stages): void {
  const { own, models, panel, shingles } = stages;
  const { start, lastUnrest, reported, size } = saved.incident;
  const time = Math.max(...saved.buffer.turns.filter((turn) => !Number.isNaN(turn))) * settings.intervalMs;
  const ranges = panel.scorers.get('range');
  own.updates = saved.updates;
  // It does not say which features its alarm was about, so all count as told.
  own.anomaly = {
    start: start || 0,
    last: lastUnrest,
    size: (reported * size) / NORMAL_PEAK,
    told: -reported,
  };

  saved.features.forEach((feature, f) => {
    const { count, origin, whole, negative } = feature.state;
    const model = models[f];
    if (count < OPENING) {
      for (let i = 0; i < count; i++) {
        const at = time - (count - 1 - i) * settings.intervalMs;
        model.learn(model.observe(at, feature.opening[OPENING + i], NaN));
      }
      return;
    }
    const [highs, lows] = feature.range.peaks;
    const highest = origin + Math.max(...highs, ...feature.latest);
    const lowest = origin + Math.min(...lows.map((low) => -low), ...feature.latest);
    Object.assign(model.own, {
      whole,
      highest,
      lowest: negative ? Math.min(lowest, -Number.MIN_VALUE) : Math.max(lowest, 0),
    });
    Object.assign(model.bounds.state, chosenOf(feature).bounds);
    convertForecast(feature, model.forecaster, settings, time);
    convertTails(feature, (name) => panel.channels.find((c) => c.name === name && c.feature === f)?.tail);
    if (ranges instanceof RangeScorer)
      [ranges.state.known[f], ranges.state.count] = [[lowest, highest], count];
  });
  replayValues(saved, stages);
  if (!shingles) return;
  Object.assign(shingles.state.buffer, saved.buffer);
  Object.assign(shingles.state.own, {
    mean: saved.mean,
    count: saved.mean > 0 ? shingles.forest.updates : 0,
  });
}
