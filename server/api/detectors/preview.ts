import { z } from 'zod';
import type { DetectorConfig } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import type { SeriesResult } from '../../../common/result';
import type { IndicesOptions } from '../../../common/source';
import { instant } from '../../../common/spellings';
import type { Context } from '../context';
import { indexOptionFields } from '../../dialects/index_options';
import { route, type Route } from '../http/route';
import { requireFeatures } from '../catalog/starting';
import { checkDetector } from './crud';
import { describeConfig, describeDetector } from '../../dialects/detectors/describe';
import { DETECTORS, lookUp } from './lookup';
import { detectorBodySchema } from '../../dialects/detectors/schema';
import { translateDetector } from '../../dialects/detectors/translate';

const period = { period_start: instant, period_end: instant };
const forward = (body: { period_start: number; period_end: number }): boolean =>
  body.period_end > body.period_start;
const REVERSED = { path: ['period_end'], error: 'must be after period_start' };

const previewSchema = z
  .strictObject({ ...period, detector: detectorBodySchema.optional(), detector_id: z.string().optional() })
  .refine(forward, REVERSED);

/** A detector in the body wins over a stored one, so that an edit can be tried before it is saved. */
async function subjectOf(
  body: z.output<typeof previewSchema>,
  id: string | undefined,
  options: IndicesOptions,
  context: Context,
): Promise<{ config: DetectorConfig; described: JsonObject }> {
  if (body.detector) {
    const { config, extras } = translateDetector(body.detector, options);
    await checkDetector(config, context);
    return { config, described: describeConfig(config, extras) };
  }
  if (id === undefined) throw new InputError('detector', 'is required, or else detector_id');
  const { value } = await lookUp(context, id);
  return { config: value, described: describeDetector(value) };
}

function previewRoute(path: string): Route {
  return route({
    methods: ['POST'],
    path,
    summary: 'Run the engine over a period and store nothing',
    query: z.strictObject(indexOptionFields),
    body: previewSchema,
    async handle({ params, query, body }, context) {
      const id: string | undefined = params.id ?? body.detector_id;
      const { config, described } = await subjectOf(body, id, query, context);
      requireFeatures(config);
      const preview = await context.jobs.preview(config, context.caller, {
        from: body.period_start,
        to: body.period_end,
      });
      return {
        anomaly_result: preview.results.map((result) => ({ detector_id: id, ...result })),
        anomaly_detector: described,
        sampled: preview.sampled,
        warnings: preview.warnings.length > 0 ? preview.warnings : undefined,
      };
    },
  });
}

function describeWindow(result: SeriesResult | undefined): JsonObject {
  return {
    anomalyGrade: result?.anomaly_grade ?? 0,
    confidence: result?.confidence ?? 0,
    anomalyScore: result?.anomaly_score ?? 0,
    threshold: result?.threshold,
    error: result ? (result.error ?? null) : 'No data in the window',
    features: result?.feature_data ?? [],
    entity: result?.entity,
    relevantAttribution: result?.relevant_attribution?.map(({ data }) => data),
    pastValues: result?.past_values?.map(({ data }) => data),
    expectedValuesList: result?.expected_values?.map(({ value_list }) => value_list.map(({ data }) => data)),
  };
}

export const previewRoutes = [
  previewRoute(`${DETECTORS}/_preview`),
  previewRoute(`${DETECTORS}/{id}/_preview`),
  route({
    methods: ['POST'],
    path: `${DETECTORS}/{id}/_run`,
    summary: 'Score the last whole interval of a period; with entities, give the most anomalous',
    body: z.strictObject(period).refine(forward, REVERSED),
    async handle({ params, body }, context) {
      const { value: detector } = await lookUp(context, params.id);
      requireFeatures(detector);
      const results = await context.jobs.scoreWindow(detector, context.caller, body.period_end);
      return describeWindow(results.sort((a, b) => b.anomaly_score - a.anomaly_score).at(0));
    },
  }),
];
