import type { Query } from '../../../../common/app/queries';
import type { Incident, Replies } from '../../../../common/app/replies';
import { unitOf } from '../../../../common/feature_unit';
import { SEVERITIES, type Severity } from '../../../../common/result';
import { anomalyKey } from '../../../store/anomalies';
import type { Context } from '../../context';
import {
  anomaliesIn,
  countIncidents,
  openResults,
  within,
  WORST_FIRST,
  type Buckets,
  type Metric,
  type Results,
} from './results';
import { subjectsOf } from './subjects';

type Peak = Incident['peak'] & { incident_id: string };
type Extent = Pick<Incident, 'start' | 'end' | 'intervals' | 'grade'>;

const ORDERS = {
  time: [{ 'record.incident_start': 'desc' }, ...WORST_FIRST],
  severity: WORST_FIRST,
};

/** For each severity, the incidents that reach it. Those that peak in it are the rest after the next higher. */
const REACHING = Object.fromEntries(
  SEVERITIES.map(({ name, from }) => [
    name,
    { filter: { range: { 'record.score': { gte: from } } }, aggs: { incidents: countIncidents(40_000) } },
  ]),
);

/** Whole incidents, also where they reach beyond the span asked for. */
async function extentsOf(results: Results, ids: string[]): Promise<Map<string, Extent>> {
  if (ids.length === 0) return new Map();
  const aggs = {
    start: { min: { field: 'data_start_time' } },
    end: { max: { field: 'data_end_time' } },
    grade: { max: { field: 'anomaly_grade' } },
  };
  const reply = await results.search<{ incidents: Buckets<Record<keyof typeof aggs, { value: number }>> }>(
    [{ terms: { incident_id: ids } }],
    { aggs: { incidents: { terms: { field: 'incident_id', size: ids.length }, aggs } } },
  );
  return new Map(
    reply.aggregations?.incidents.buckets.map(({ key, start, end, grade, doc_count }) => [
      key,
      { start: start.value, end: end.value, intervals: doc_count, grade: grade.value },
    ]),
  );
}

async function incidentsOf(context: Context, results: Results, peaks: Peak[]): Promise<Incident[]> {
  const [extents, subjects, anomalies] = await Promise.all([
    extentsOf(
      results,
      peaks.map(({ incident_id }) => incident_id),
    ),
    subjectsOf(context, results, peaks),
    context.store.anomalies.getAll(peaks.map(({ incident_id: id, task_id }) => anomalyKey({ id, task_id }))),
  ]);
  const detectors = new Map(results.detectors.map((detector) => [detector.id, detector]));
  return peaks.flatMap((peak, i) => {
    const [detector, extent] = [detectors.get(peak.detector_id), extents.get(peak.incident_id)];
    // Deleted between the two searches.
    if (!detector || !extent) return [];
    const stored = anomalies[i];
    const id = peak.record.feature_id;
    const features = detector.analyses.flatMap((analysis) => analysis.features);
    const feature = features.find((known) => known.id === id);
    const name = feature?.name ?? peak.feature_data.find(({ feature_id }) => feature_id === id)?.feature_name;
    return {
      id: peak.incident_id,
      detector: {
        id: detector.id,
        name: detector.name,
        time_zone: detector.model.time_zone,
        right: context.catalog.rightTo(detector),
      },
      feature: { name: name ?? id, function: feature?.function, unit: feature && unitOf(feature) },
      units: Object.fromEntries(features.map((each) => [each.id, unitOf(each)])),
      ...subjects[i],
      ...extent,
      peak,
      ...(stored && {
        state: stored.open ? 'open' : 'closed',
        largest: stored.peaks[0],
        part_of: stored.incident,
      }),
    };
  });
}

export async function incidents(query: Query<'incidents'>, context: Context): Promise<Replies['incidents']> {
  const results = await openResults(context, query.scope);
  const page = {
    from: query.offset,
    size: query.size,
    collapse: { field: 'incident_id' },
    sort: [...ORDERS[query.order], { incident_id: 'asc' }],
  };
  const reply = await results.search<Record<Severity, { incidents: Metric }>, Peak>(
    [...anomaliesIn(query.scope), within(query)],
    { ...(query.size > 0 && page), aggs: REACHING },
  );
  const reaching = SEVERITIES.map(({ name }) => reply.aggregations?.[name].incidents.value ?? 0);
  const peaking = SEVERITIES.map(({ name }, i) => [name, Math.max(0, reaching[i] - (reaching[i - 1] ?? 0))]);
  return {
    total: reaching[reaching.length - 1],
    severities: Object.fromEntries(peaking) as Record<Severity, number>,
    incidents: await incidentsOf(
      context,
      results,
      reply.hits.hits.map(({ _source }) => _source),
    ),
  };
}
