import { labelledFields } from '../../../../common/app/analyses';
import type { Query } from '../../../../common/app/queries';
import type { Replies, Subject } from '../../../../common/app/replies';
import type { JsonObject } from '../../../../common/json';
import { not } from '../../../store/queries';
import type { Context } from '../../context';
import { reaching } from './packed';
import { anomaliesIn, openResults, within, WORST_FIRST, type Metric, type Results } from './results';
import { subjectsOf } from './subjects';

const MARKS = 2000;

interface Peak {
  data_start_time: number;
  record: { score: number };
}

/** One more than is shown, which tells that there are more. */
async function peaksOf(results: Results, filter: JsonObject[]): Promise<Peak[]> {
  const { hits } = await results.search<unknown, Peak>(filter, {
    size: MARKS + 1,
    collapse: { field: 'incident_id' },
    sort: WORST_FIRST,
    _source: ['data_start_time', 'record.score'],
  });
  return hits.hits.map(({ _source }) => _source);
}

/** Leaves out the time from the first to the last of these results. */
async function outside(results: Results, span: JsonObject): Promise<JsonObject[]> {
  const field = 'data_start_time';
  const { aggregations } = await results.search<Record<'first' | 'last' | 'packed', Metric>>([span], {
    aggs: { first: { min: { field } }, last: { max: { field } }, packed: { max: { field: 'packed_until' } } },
  });
  const [from, last] = [aggregations?.first.value, aggregations?.last.value];
  if (from == null || last == null) return [];
  return [not(within({ from, to: Math.max(last + 1, aggregations?.packed.value ?? 0) }))];
}

async function subjectOf(context: Context, runs: Results[], series_id: string): Promise<Subject | undefined> {
  for (const results of runs) {
    const [hit] = (await results.search([{ term: { series_id } }], { size: 1, terminate_after: 1 })).hits
      .hits;
    if (hit) return (await subjectsOf(context, results, [hit._source]))[0];
  }
  return undefined;
}

/** Real time's anomalies and, before and after its results, those of the newest historical analysis. */
export async function marks(query: Query<'marks'>, context: Context): Promise<Replies['marks']> {
  const detectors = [query.detector];
  const [live, past] = await Promise.all([
    openResults(context, { detectors }),
    openResults(context, { detectors, history: 'latest' }),
  ]);
  const [detector] = live.detectors;
  const filter = [...anomaliesIn(query), within(query)];
  const [found, earlier, subject] = await Promise.all([
    peaksOf(live, filter),
    past.taskOf(detector)
      ? outside(live, reaching(query)).then((rest) => peaksOf(past, [...filter, ...rest]))
      : [],
    query.series_id === undefined ? undefined : subjectOf(context, [live, past], query.series_id),
  ]);
  const peaks = [...found, ...earlier].sort((a, b) => b.record.score - a.record.score);
  return {
    name: detector.name,
    fields: labelledFields(detector),
    subject,
    times: peaks
      .slice(0, MARKS)
      .map((peak) => peak.data_start_time)
      .sort((a, b) => a - b),
    more: peaks.length > MARKS,
  };
}
