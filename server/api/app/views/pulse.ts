import { enabledFeatures, type Feature } from '../../../../common/analysis';
import { isSparse, isSplit } from '../../../../common/app/analyses';
import { DOCUMENTS, type FeatureSeries } from '../../../../common/app/series';
import type { Detector } from '../../../../common/detector';
import { unitOf } from '../../../../common/feature_unit';
import type { Context } from '../../context';
import type { Results } from './results';
import { documentPoints, featurePoints, type Reduction, type Steps } from './steps';

/** The most results to average for one line. */
const AFFORDABLE = 20_000;

export { DOCUMENTS };

/** A feature over all entities, where that is cheap and says more than the number of documents. */
function mainFeature(
  { analyses }: Detector,
  results: number,
): { feature: Feature; split: boolean } | undefined {
  return analyses
    .filter((analysis) => !isSparse(analysis))
    .flatMap((analysis) =>
      enabledFeatures(analysis).map((feature) => ({ feature, split: isSplit(analysis) })),
    )
    .find(
      ({ feature, split }) =>
        results <= AFFORDABLE && !(split && feature.function === 'count' && !feature.where),
    );
}

function stepsOf(results: Results, detector: Detector, span: Reduction): Steps {
  return {
    ...span,
    results: { ...results, detectors: [detector] },
    filter: [{ term: { detector_id: detector.id } }],
  };
}

export async function documentLine(
  results: Results,
  detector: Detector,
  span: Reduction,
): Promise<FeatureSeries> {
  return {
    id: DOCUMENTS,
    name: 'All documents',
    points: await documentPoints(stepsOf(results, detector, span)),
  };
}

/** One line that stands for a whole detector. */
export async function pulse(
  context: Context,
  results: Results,
  detector: Detector,
  span: Reduction,
): Promise<FeatureSeries> {
  const { runs } = context.store;
  // OpenSearch cannot average what is in packs, so there a task's own number of models counts.
  const task = detector.results.pack && results.taskOf(detector);
  const models = (await (task ? runs.get(task) : runs.live(detector.id)))?.model?.model_count ?? 1;
  const main = mainFeature(detector, (models * (span.to - span.from)) / detector.interval_ms);
  if (!main) return documentLine(results, detector, span);
  const { id, name } = main.feature;
  const points = (await featurePoints(stepsOf(results, detector, span))).get(id) ?? [];
  return {
    id,
    name: main.split ? `${name}, averaged over entities` : name,
    unit: unitOf(main.feature),
    points,
  };
}
