import { enabledFeatures, type Feature } from '../../../../common/analysis';
import { isSparse, isSplit } from '../../../../common/app/analyses';
import type { SeriesForecast, SeriesForecastQuery } from '../../../../common/app/forecasts';
import type { Detector } from '../../../../common/detector';
import { intervalStart } from '../../../../common/duration';
import { InputError, NotFoundError } from '../../../../common/errors';
import { unitOf } from '../../../../common/feature_unit';
import type { JsonObject } from '../../../../common/json';
import type { PackedSeries } from '../../../store/packs';
import { all, IS_INTERIM, not } from '../../../store/queries';
import type { Context } from '../../context';
import { openResults, type Results } from '../views/results';
import { hasEntityField } from '../views/subjects';

const USUAL_HORIZON = 24;

type Candidate = { index: number; feature: Feature };

function candidatesOf({ analyses }: Detector, featureId: string | undefined): Candidate[] {
  const features = analyses.flatMap((analysis, index) =>
    enabledFeatures(analysis).flatMap((feature) =>
      (featureId ?? feature.id) === feature.id ? [{ index, feature }] : [],
    ),
  );
  if (features.length === 0)
    throw new InputError('feature_id', 'is not that of an enabled feature; choose one that is');
  const candidates = features.filter(({ index }) => !isSparse(analyses[index]));
  if (candidates.length > 0) return candidates;
  throw new InputError(
    'feature_id',
    'populations and the rare, time and place functions have no series to forecast; choose another',
  );
}

/** Matches the results of the series that was asked for. */
async function choiceOf(
  detector: Detector,
  candidates: Candidate[],
  { series_id, entity = [] }: SeriesForecastQuery,
  { store }: Context,
): Promise<JsonObject | undefined> {
  if (series_id !== undefined) return { term: { series_id } };
  if (entity.length > 0) {
    const has = entity.map(({ name, value }) =>
      hasEntityField({ term: { 'entity.name': name } }, { term: { 'entity.value': value } }),
    );
    return all(...has);
  }
  const unsplit = candidates.find(({ index }) => !isSplit(detector.analyses[index]));
  if (unsplit) return { term: { analysis_index: unsplit.index } };
  if (!detector.forecast) throw new InputError('entity', 'is required, since the detector has split fields');
  const [soonest] = (await store.outlooks.ranking([detector.id], { now: Date.now(), size: 1 })).outlooks;
  return soonest && { term: { series_id: soonest.series_id } };
}

async function latestOf(results: Results, filter: JsonObject[]): Promise<PackedSeries | undefined> {
  const body = { size: 1, sort: [{ data_start_time: 'desc' }] };
  return (await results.search([...filter, not(IS_INTERIM)], body)).hits.hits[0]?._source;
}

export async function seriesForecast(query: SeriesForecastQuery, context: Context): Promise<SeriesForecast> {
  const { store, jobs } = context;
  const results = await openResults(context, { detectors: [query.detector], history: query.history });
  const [detector] = results.detectors;
  const { interval_ms, forecast } = detector;
  const candidates = candidatesOf(detector, query.feature_id);
  const taskId = results.taskOf(detector) ?? null;
  const [found, choice] = await Promise.all([
    taskId ? store.runs.get(taskId) : store.runs.live(detector.id),
    choiceOf(detector, candidates, query, context),
    store.results.refresh(detector),
  ]);
  const ofCandidates = { terms: { analysis_index: candidates.map(({ index }) => index) } };
  const latest = await latestOf(results, [all(ofCandidates, choice)]);
  const feature = candidates.find(({ index }) => index === latest?.analysis_index)?.feature;
  if (!latest || !feature)
    throw new NotFoundError(
      `${detector.name} has no results of this series yet; start it, or let it read more`,
    );

  const run = found?.detector_id === detector.id ? found : undefined;
  const { series_id, entity = [] } = latest;
  const horizon = query.horizon ?? forecast?.horizon ?? USUAL_HORIZON;
  const read = Math.max(latest.packed_until ?? latest.data_end_time, run?.cursor ?? 0);
  const end = intervalStart(Math.min(read, query.to ?? Infinity), interval_ms);
  const series = { detector, taskId, seriesId: series_id, feature, forgotten: run?.forgotten };
  const [answer, outlook] = await Promise.all([
    jobs.forecasts.series({ ...series, end, horizon, backtests: query.backtests }),
    forecast && !taskId ? store.outlooks.get(detector.id, series_id) : undefined,
  ]);
  // The forecaster's own may draw on values whose results have expired, and is what lists and alerts go by.
  const own = outlook?.from === end && outlook.steps.length === horizon && { steps: outlook.steps };
  return {
    ...{ series_id, entity, feature_id: feature.id, name: feature.name, unit: unitOf(feature) },
    ...{ interval_ms, time_zone: detector.model.time_zone, horizon },
    ...answer,
    projection: own || answer.projection,
  };
}
