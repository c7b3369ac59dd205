import { z } from 'zod';
import type { Detector } from '../../../../common/detector';
import type { JsonObject } from '../../../../common/json';
import type { StoredInfluencer } from '../../../../common/result';
import { flag } from '../../../../common/spellings';
import { MAPPINGS } from '../../../store/mappings';
import { all } from '../../../store/queries';
import type { Context } from '../../context';
import { route } from '../../http/route';
import { findJob } from '../lookup';
import { pagingFields, type Paging } from '../paging';
import { describeRecord, resultHead, withUsersFields, type Anomaly } from '../../../dialects/ml/records';
import { listResults, lowestScore, rangeFields, RESULTS, sortField, within } from './search';

const listFields = { ...pagingFields, ...rangeFields, desc: flag.default(true) };

/** What the job's ingest pipeline added to a stored result. */
function enrichmentOf({ results }: Detector, result: Anomaly): JsonObject {
  if (!results.pipeline) return {};
  return Object.fromEntries(
    Object.entries(result).filter(([name]) => !Object.hasOwn(MAPPINGS.series.properties, name)),
  );
}

export async function listRecords(
  context: Context,
  detector: Detector,
  filter: JsonObject,
  options: Paging & { sort: string; desc: boolean },
): Promise<{ count: number; records: JsonObject[] }> {
  const query = all({ exists: { field: 'record.score' } }, filter);
  const sort = [options.sort, 'data_start_time', 'analysis_index', 'series_id'];
  const { count, results } = await listResults<Anomaly>(
    context,
    detector,
    { kind: 'series', query, sort },
    options,
  );
  return {
    count,
    records: results.map((result) =>
      withUsersFields(describeRecord(detector.id, detector, result), enrichmentOf(detector, result)),
    ),
  };
}

function describeInfluencer(influencer: StoredInfluencer): JsonObject {
  const { detector_id, field, value, score, initial_score, probability } = influencer;
  const own = {
    ...resultHead(detector_id, 'influencer', influencer),
    influencer_field_name: field,
    influencer_field_value: value,
    influencer_score: score,
    initial_influencer_score: initial_score,
    probability,
  };
  return withUsersFields(own, { [field]: value });
}

export const recordRoutes = [
  route({
    methods: ['GET', 'POST'],
    path: `${RESULTS}/records`,
    summary: 'Anomaly records, highest score first',
    query: z.strictObject({
      ...listFields,
      record_score: lowestScore,
      sort: sortField({
        record_score: 'record.score',
        initial_record_score: 'record.initial_score',
        probability: 'record.probability',
        timestamp: 'data_start_time',
        detector_index: 'analysis_index',
        multi_bucket_impact: 'record.multi_bucket_impact',
        actual: 'record.actual',
        typical: 'record.typical',
      }),
    }),
    queryInBody: true,
    async handle({ params, query }, context) {
      const { value: detector } = await findJob(context, params.job_id);
      const filter = all(within(query), { range: { 'record.score': { gte: query.record_score } } });
      return listRecords(context, detector, filter, query);
    },
  }),
  route({
    methods: ['GET', 'POST'],
    path: `${RESULTS}/influencers`,
    summary: 'The values that explain anomalies, highest score first',
    query: z.strictObject({
      ...listFields,
      influencer_score: lowestScore,
      sort: sortField({
        influencer_score: 'score',
        initial_influencer_score: 'initial_score',
        probability: 'probability',
        timestamp: 'data_start_time',
        influencer_field_name: 'field',
        influencer_field_value: 'value',
      }),
    }),
    queryInBody: true,
    async handle({ params, query: options }, context) {
      const { value: detector } = await findJob(context, params.job_id);
      const query = all({ term: { result_type: 'influencer' } }, within(options), {
        range: { score: { gte: options.influencer_score } },
      });
      const sort = [options.sort, 'data_start_time', 'field', 'value'];
      const listing = { kind: 'buckets', query, sort } as const;
      const { count, results } = await listResults<StoredInfluencer>(context, detector, listing, options);
      return { count, influencers: results.map(describeInfluencer) };
    },
  }),
];
