import { enabledFeatures, splitFields } from '../../../../common/analysis';
import { hasLevel, isSparse, isSplit } from '../../../../common/app/analyses';
import type { FieldFilter, Query } from '../../../../common/app/queries';
import type { Replies } from '../../../../common/app/replies';
import type { FeatureSeries, Marker } from '../../../../common/app/series';
import { intervalStart } from '../../../../common/duration';
import type { JsonObject } from '../../../../common/json';
import type { Context } from '../../context';
import { anomaliesIn, openResults, within, WORST_FIRST, type Results } from './results';
import { documentPoints, featurePoints, gradePoints, markers, type Steps } from './steps';
import { hasEntityField, subjectsOf, type Identity } from './subjects';

/** No feature has an empty id. */
const DOCUMENTS = '';

interface Choice {
  analyses: number[];
  filter: JsonObject[];
  series?: Identity;
}

function entityFilter({ name, values, negate }: FieldFilter): JsonObject {
  const has = hasEntityField({ term: { 'entity.name': name } }, { terms: { 'entity.value': values } });
  return negate ? { bool: { must_not: has } } : has;
}

/** Which results to draw: one series, the analyses without a split field, or all of a sparse analysis. */
async function choose(results: Results, query: Query<'series'>): Promise<Choice> {
  const { series_id, filters } = query;
  const { analyses } = results.detectors[0];
  const first = async (filter: JsonObject[], sort?: object[]): Promise<Identity | undefined> => {
    const reply = await results.search(filter, { size: 1, ...(sort ? { sort } : { terminate_after: 1 }) });
    return reply.hits.hits[0]?._source;
  };
  const whole = (indices: number[]): Choice => ({
    analyses: indices,
    filter: [{ terms: { analysis_index: indices } }],
  });
  const one = (series: Identity | undefined): Choice =>
    series
      ? { analyses: [series.analysis_index], filter: [{ term: { series_id: series.series_id } }], series }
      : { analyses: [], filter: [{ match_none: {} }] };

  if (query.whole) return { analyses: [], filter: anomaliesIn({ filters }) };
  if (series_id !== undefined) return one(await first([{ term: { series_id } }]));
  const unsplit = analyses.flatMap((analysis, i) => (isSplit(analysis) || isSparse(analysis) ? [] : [i]));
  if (unsplit.length > 0 && (filters.length === 0 || !analyses.some(isSplit))) return whole(unsplit);
  if (analyses.every(isSparse)) {
    const { filter, ...rest } = whole([...analyses.keys()]);
    return { ...rest, filter: [...filter, ...anomaliesIn({ filters })] };
  }
  const worst = await first([...anomaliesIn({ filters }), within(query)], WORST_FIRST);
  const ofEntity = filters.filter(({ name }) => analyses.flatMap(splitFields).includes(name));
  return one(worst ?? (await first([...ofEntity.map(entityFilter), within(query)])));
}

/** A sparse analysis has no line of its own, so it gets that of all documents, which carries the markers that have no level. */
async function withDocuments(
  steps: Steps,
  features: FeatureSeries[],
  marks: Marker[],
): Promise<Pick<Replies['series'], 'features' | 'markers'>> {
  const points = await documentPoints(steps);
  const heights = new Map(points.map(({ time, value }) => [time, value]));
  const placed = marks.map((marker) => {
    const height = heights.get(marker.time) ?? 0;
    const drawn = features.some(({ id }) => id === marker.feature_id);
    return drawn ? marker : { ...marker, feature_id: DOCUMENTS, actual: height, typical: height };
  });
  return { features: [...features, { id: DOCUMENTS, name: 'All documents', points }], markers: placed };
}

export async function series(query: Query<'series'>, context: Context): Promise<Replies['series']> {
  const results = await openResults(context, { detectors: [query.detector], history: query.history });
  const { interval_ms, analyses: all } = results.detectors[0];
  // Whole intervals, so that OpenSearch can answer a range that ends "now" from its request cache.
  const span = {
    from: intervalStart(query.from, interval_ms),
    to: Math.ceil(query.to / interval_ms) * interval_ms,
  };
  const stepMs = interval_ms * Math.ceil((query.to - query.from) / interval_ms / query.steps);
  const choice = await choose(results, query);
  // An edit may have removed the analysis of an old series.
  const analyses = choice.analyses.flatMap((index) => all[index] ?? []);
  const sparse = query.whole || analyses.some(isSparse);
  const steps = { results, filter: [...choice.filter, within(span)], stepMs };
  const [points, grades, marks, [subject]] = await Promise.all([
    featurePoints(steps),
    sparse ? [] : gradePoints(steps),
    markers({ ...steps, filter: [...steps.filter, ...anomaliesIn({ filters: query.filters })] }),
    subjectsOf(context, results, choice.series ? [choice.series] : []),
  ]);
  const features = analyses
    .flatMap((analysis) => enabledFeatures(analysis).filter(hasLevel))
    .map(({ id, name }) => ({ id, name, sparse, points: points.get(id) ?? [] }));
  const drawn = sparse
    ? await withDocuments({ ...steps, filter: [within(span)] }, features, marks)
    : { features, markers: marks };
  return { ...span, interval_ms, step_ms: stepMs, ...drawn, grades, subject };
}
