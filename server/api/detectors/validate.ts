import { z } from 'zod';
import type { Advice } from '../../../common/advice';
import type { DetectorConfig } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import { isObject, type JsonObject } from '../../../common/json';
import type { IndicesOptions } from '../../../common/source';
import { jsonObject } from '../../../common/spellings';
import { adviseModel } from '../../source/advice/advise';
import { suggest } from '../../source/advice/suggest';
import { estimateCapacity } from '../catalog/capacity';
import type { Context } from '../context';
import { indexOptionFields } from '../../dialects/index_options';
import { renameField } from '../../dialects/field_names';
import { route, type Route } from '../http/route';
import { checkDetector } from './crud';
import { DETECTOR_FAMILY, type Family } from './family';
import { DETECTORS } from './lookup';
import { periodOf } from '../../dialects/detectors/period';
import { detectorBodySchema } from '../../dialects/detectors/schema';
import { translateDetector } from '../../dialects/detectors/translate';
import { typesOf } from './type_list';

/** OpenSearch's reply holds one issue, keyed by the detector's member at fault. */
function issue(type: Family['noun'] | 'model', path: string, details: JsonObject): JsonObject {
  return { [type]: { [path.split('.')[0] || 'general_settings']: details } };
}

function blockingIssue(error: InputError, body: JsonObject, { noun, fieldNames }: Family): JsonObject {
  const path = renameField(error.field, fieldNames);
  const [member, index] = path.split('.');
  const features = member === 'feature_attributes' && Array.isArray(body[member]) ? body[member] : [];
  const feature: unknown = features[Number(index)];
  return issue(noun, path, {
    message: new InputError(path, error.problem).message,
    sub_issues: isObject(feature) ? { [String(feature.feature_name)]: error.problem } : undefined,
  });
}

function adviceIssue(advice: Advice, { fieldNames }: Family): JsonObject {
  const suggested = advice.interval_ms ?? advice.delay_ms;
  return issue('model', renameField(advice.field, fieldNames), {
    message: advice.message,
    sub_issues: advice.feature === undefined ? undefined : { [advice.feature]: advice.message },
    suggested_value: suggested === undefined ? undefined : periodOf(suggested),
  });
}

async function checked(
  body: JsonObject,
  options: IndicesOptions,
  context: Context,
  { translate, interval }: Family,
): Promise<DetectorConfig> {
  const { config } = translate(body, options);
  if (!body[interval]) throw new InputError(interval, 'is required');
  if ((await context.catalog.list('all')).some(({ name }) => name === config.name)) {
    throw new InputError('name', `"${config.name}" is taken by another detector; choose another`);
  }
  await checkDetector(config, context);
  return config;
}

async function modelIssue(config: DetectorConfig, context: Context, family: Family): Promise<JsonObject> {
  const [advice] = await adviseModel(context.caller, config, Date.now());
  if (advice) return adviceIssue(advice, family);
  const { warning } = await estimateCapacity(config, context);
  return warning ? issue('model', 'category_field', { message: warning }) : {};
}

export function validateRoute(family: Family): Route {
  const { path, noun } = family;
  return route({
    methods: ['POST'],
    path: `${path}/_validate/{type?}`,
    summary: `Find what would block a ${noun} (type "${noun}") or starve it (type "model")`,
    query: z.strictObject(indexOptionFields),
    body: jsonObject,
    async handle({ params, query, body }, context) {
      const types = typesOf('type', params.type ?? noun, [noun, 'model']);
      let config: DetectorConfig;
      try {
        config = await checked(body, query, context, family);
      } catch (error) {
        if (error instanceof InputError) return blockingIssue(error, body, family);
        throw error;
      }
      return types.has('model') ? modelIssue(config, context, family) : {};
    },
  });
}

export const validateRoutes = [
  validateRoute(DETECTOR_FAMILY),
  route({
    methods: ['POST'],
    path: `${DETECTORS}/_suggest/{types}`,
    summary: 'Suggest detection_interval, history, window_delay or memory from the data',
    query: z.strictObject(indexOptionFields),
    body: detectorBodySchema,
    async handle({ params, query, body }, context) {
      const types = typesOf('types', params.types, [
        'detection_interval',
        'history',
        'window_delay',
        'memory',
      ]);
      const { config } = translateDetector(body, query);
      await checkDetector(config, context);
      const keepInterval = body.detection_interval !== undefined && !types.has('detection_interval');
      const suggestion = await suggest(context.caller, config, Date.now(), { keepInterval });
      return {
        ...((types.has('detection_interval') || types.has('history')) && {
          interval: periodOf(suggestion.interval_ms),
        }),
        ...(types.has('history') && { history: suggestion.history }),
        ...(types.has('window_delay') && { windowDelay: periodOf(suggestion.delay_ms) }),
        ...(types.has('memory') && { memory: await estimateCapacity(config, context) }),
      };
    },
  }),
];
