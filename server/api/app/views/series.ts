import { enabledFeatures, splitFields } from '../../../../common/analysis';
import { hasLevel, isSparse, isSplit } from '../../../../common/app/analyses';
import type { FieldFilter, Query } from '../../../../common/app/queries';
import type { Replies } from '../../../../common/app/replies';
import type { FeatureSeries, Marker } from '../../../../common/app/series';
import { intervalStart } from '../../../../common/duration';
import { unitOf } from '../../../../common/feature_unit';
import type { JsonObject } from '../../../../common/json';
import { not } from '../../../store/queries';
import type { Context } from '../../context';
import { anomaliesIn, openResults, within, WORST_FIRST, type Results } from './results';
import { memberLine } from './members';
import { reaching } from './packed';
import { documentLine, pulse } from './pulse';
import { stepLength } from './step_length';
import { featurePoints, gradePoints, markers } from './steps';
import { hasEntityField, subjectsOf, type Identity } from './subjects';

interface Choice {
  analyses: number[];
  filter: JsonObject[];
  series?: Identity;
}

function entityFilter({ name, values, negate }: FieldFilter): JsonObject {
  const has = hasEntityField({ term: { 'entity.name': name } }, { terms: { 'entity.value': values } });
  return negate ? not(has) : has;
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

  if (series_id !== undefined) return one(await first([{ term: { series_id } }]));
  const unsplit = analyses.flatMap((analysis, i) => (isSplit(analysis) || isSparse(analysis) ? [] : [i]));
  if (unsplit.length > 0 && (filters.length === 0 || !analyses.some(isSplit))) return whole(unsplit);
  if (analyses.every(isSparse)) {
    const { filter, ...rest } = whole([...analyses.keys()]);
    return { ...rest, filter: [...filter, ...anomaliesIn({ filters })] };
  }
  const worst = await first([...anomaliesIn({ filters }), within(query)], WORST_FIRST);
  const ofEntity = filters.filter(({ name }) => analyses.flatMap(splitFields).includes(name));
  return one(worst ?? (await first([...ofEntity.map(entityFilter), reaching(query)])));
}

/** Puts the markers whose features have no chart on `line`. */
function carriedBy(line: FeatureSeries, charted: FeatureSeries[], marks: Marker[]): Marker[] {
  const heights = new Map(line.points.map(({ time, value }) => [time, value]));
  return marks.map((marker) => {
    if (charted.some(({ id }) => id === marker.feature_id)) return marker;
    const height = heights.get(marker.time) ?? 0;
    return { ...marker, feature_id: line.id, actual: height, typical: height };
  });
}

export async function series(query: Query<'series'>, context: Context): Promise<Replies['series']> {
  const results = await openResults(context, { detectors: [query.detector], history: query.history });
  const [detector] = results.detectors;
  const { interval_ms } = detector;
  const stepMs = stepLength(query.to - query.from, interval_ms, query.steps);
  // Whole intervals, so that OpenSearch can answer a range that ends "now" from its request cache.
  const span = {
    from: intervalStart(query.from, interval_ms),
    to: Math.ceil(query.to / interval_ms) * interval_ms,
  };
  const reduction = { ...span, stepMs };
  const frame = { ...span, interval_ms, step_ms: stepMs, time_zone: detector.model.time_zone };
  const marksOf = (filter: JsonObject[]): Promise<Marker[]> =>
    markers({ ...reduction, results, filter: [...filter, ...anomaliesIn({ filters: query.filters })] });

  if (query.whole) {
    const [line, marks] = await Promise.all([pulse(context, results, detector, reduction), marksOf([])]);
    return { ...frame, features: [line], grades: [], markers: carriedBy(line, [], marks) };
  }

  const choice = await choose(results, query);
  // An edit may have removed the analysis of an old series.
  const analyses = choice.analyses.flatMap((index) => detector.analyses[index] ?? []);
  const sparse = analyses.some(isSparse);
  const steps = { ...reduction, results, filter: choice.filter };
  const [points, grades, marks, [subject]] = await Promise.all([
    featurePoints(steps),
    sparse ? [] : gradePoints(steps),
    marksOf(choice.filter),
    subjectsOf(context, results, choice.series ? [choice.series] : []),
  ]);
  const features = analyses
    .flatMap((analysis) => enabledFeatures(analysis).filter(hasLevel))
    .map(({ id, name, ...feature }) => ({
      id,
      name,
      unit: unitOf(feature),
      sparse,
      points: points.get(id) ?? [],
    }));
  if (!sparse) return { ...frame, features, grades, markers: marks, subject };
  // A sparse analysis has no line of its own to show its anomalies against.
  const own = subject && (await memberLine(context, detector, subject, reduction));
  const line = own ?? (await documentLine(results, detector, reduction));
  return {
    ...frame,
    features: [...features, line],
    grades,
    markers: carriedBy(line, features, marks),
    subject,
  };
}
