import { isZeroWhenEmpty } from '../../common/aggregation';
import { enabledFeatures, splitFields, type Analysis, type Feature } from '../../common/analysis';
import type { DetectorConfig } from '../../common/detector';
import { DAY } from '../../common/duration';
import { COMPUTATIONS, METRIC_STATISTICS, type Computation } from './functions/table';
import type { Tally } from './functions/tally';
import { KINDS, type KindName } from './models/kinds';
import { thresholdOf } from './scores/grade';
import type { SeriesParameters } from './models/temporal/parameters';
import type { SeriesSettings } from './models/temporal/verdict';

/** One for all series, so that an entity gets the results that it would get in a detector of its own. */
const SEED = 42;
/** What the engine keeps of an entity whose model is on the shelf. */
export const ENTRY_BYTES = 400;

/** One number that a model sees in each interval. A feature has one, and `metric` has three. */
export interface Measure {
  feature: Feature;
  /** The feature's position among the enabled ones. */
  tally: number;
  /** The position in that tally's values. */
  position: number;
  statistic?: (typeof METRIC_STATISTICS)[number];
  /** For sentences. */
  label: string;
  computation: Computation;
  zeroWhenEmpty: boolean;
}

/** An analysis, with all that follows from the configuration worked out once. */
export interface Plan {
  index: number;
  config: DetectorConfig;
  analysis: Analysis;
  kind: KindName;
  measures: Measure[];
  tallies: Array<() => Tally>;
  splits: string[];
  /** How many of `splits` name a model. Values of the others are judged within it. */
  modelSplits: number;
  /** The influencers that are not split fields, by which each cell is broken into parts. */
  parted: string[];
  /** Whether a known series is scored in an interval without rows. */
  scoresSilence: boolean;
  settings: SeriesSettings;
  threshold: number;
  warmUp: number;
  /** Intervals without data after which an entity is forgotten. */
  pruneAfter: number;
  /** The expected size of a grown model. */
  modelBytes: number;
}

function measuresOf(features: Feature[]): Measure[] {
  return features.flatMap((feature, tally) =>
    (feature.function === 'metric' ? METRIC_STATISTICS : [undefined]).map((statistic, position) => ({
      feature,
      tally,
      position,
      statistic,
      label: statistic ? `${statistic} of ${feature.field}` : feature.name,
      computation: COMPUTATIONS[feature.function],
      zeroWhenEmpty: isZeroWhenEmpty(feature),
    })),
  );
}

function planOf(
  config: DetectorConfig,
  analysis: Analysis,
  index: number,
  parameters?: SeriesParameters,
): Plan {
  const { model, interval_ms: intervalMs } = config;
  const features = enabledFeatures(analysis);
  const measures = measuresOf(features);
  const { subject } = measures[0].computation;
  const ofAmounts = config.forecast ? 'history' : analysis.over ? 'population' : 'temporal';
  const kind = subject === 'amount' ? ofAmounts : subject;
  const splits = splitFields(analysis);
  const parted = [...new Set(config.influencers)].filter((field) => !splits.includes(field));
  const settings: SeriesSettings = {
    intervalMs,
    shingleSize: model.shingle_size,
    warmUp: model.warm_up,
    recency: model.recency,
    sensitivity: model.sensitivity,
    timeZone: model.time_zone,
    seed: SEED,
    parameters,
    features: measures.map(({ feature, computation }) => ({
      direction: feature.direction,
      kind: computation.weighted ? 'ratio' : computation.whole ? 'count' : 'level',
    })),
  };
  const fills = model.imputation !== undefined || measures.some((measure) => measure.zeroWhenEmpty);
  return {
    index,
    config,
    analysis,
    kind,
    measures,
    tallies: features.map((feature) => COMPUTATIONS[feature.function].tallies(feature, parted)),
    splits,
    modelSplits: analysis.partition.length + (analysis.by && subject !== 'presence' ? 1 : 0),
    parted,
    scoresSilence: kind === 'history' || (kind === 'temporal' && fills),
    settings,
    threshold: thresholdOf(model.sensitivity),
    warmUp: Math.min(model.warm_up, KINDS[kind].longestWarmUp),
    pruneAfter: Math.ceil((model.prune_window_ms ?? Math.max(30 * DAY, 20 * intervalMs)) / intervalMs),
    modelBytes: ENTRY_BYTES + KINDS[kind].bytes(measures.length, model.shingle_size),
  };
}

/** An analysis without an enabled feature has none. */
export function plansOf(config: DetectorConfig, parameters?: SeriesParameters): Plan[] {
  return config.analyses.flatMap((analysis, index) =>
    enabledFeatures(analysis).length > 0 ? [planOf(config, analysis, index, parameters)] : [],
  );
}
