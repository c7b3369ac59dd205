import { z } from 'zod';
import { resultIndexSchema } from '../../../common/detector';
import { FORECAST_INDEX_PREFIX } from '../../../common/forecaster';
import { flag, jsonObject } from '../../../common/spellings';
import { parse } from '../../../common/validation';
import { periodOf } from '../../dialects/detectors/period';
import { inDialect } from '../../dialects/field_names';
import { forecasterBodySchema } from '../../dialects/forecasters/schema';
import { FIELD_NAMES, SHINGLES_A_HORIZON, translateForecaster } from '../../dialects/forecasters/translate';
import { indexOptionFields } from '../../dialects/index_options';
import { suggest } from '../../source/advice/suggest';
import { checkDetector } from '../detectors/crud';
import { profileRoute } from '../detectors/profile';
import { listingRoutes, narrowed, pagingFields, scopeOf } from '../detectors/search';
import { statsRoutes } from '../detectors/stats';
import { typesOf } from '../detectors/type_list';
import { validateRoute } from '../detectors/validate';
import { route, type Route } from '../http/route';
import { controlRoutes } from './control';
import { crudRoutes } from './crud';
import { BASE, FORECASTER_FAMILY, FORECASTERS } from './family';
import { limitsRoute } from './limits';
import { topForecastsRoute } from './top_forecasts';

/** OpenSearch's users search its result indices themselves. Driftwood's are closed to them. */
const resultsRoute = route({
  methods: ['GET', 'POST'],
  path: `${FORECASTERS}/results/_search/{index?}`,
  summary: 'Search forecasts with query DSL, in the default indices and a custom one',
  query: z.strictObject({ ...pagingFields, only_query_custom_result_index: flag.default(false) }),
  body: jsonObject,
  async handle({ params, query, body }, context) {
    const name = resultIndexSchema(FORECAST_INDEX_PREFIX).optional();
    const index = parse(name, params.index?.replace(/\*$/, ''), 'index');
    const custom = index === undefined ? undefined : { index, only: query.only_query_custom_result_index };
    const scope = await scopeOf(context, 'read', custom, 'forecasters');
    const search = narrowed(body, query, { match_all: {} }, context);
    return context.store.results.search({ ...scope, kind: 'forecasts' }, search);
  },
});

const suggestRoute = route({
  methods: ['POST'],
  path: `${FORECASTERS}/_suggest/{types}`,
  summary: 'Suggest forecast_interval, horizon, history or window_delay from the data',
  query: z.strictObject(indexOptionFields),
  body: forecasterBodySchema,
  async handle({ params, query, body }, context) {
    const types = typesOf('types', params.types, ['forecast_interval', 'horizon', 'history', 'window_delay']);
    const { config } = translateForecaster(body, query);
    await checkDetector(config, context);
    const keepInterval = body.forecast_interval !== undefined && !types.has('forecast_interval');
    const suggestion = await suggest(context.caller, config, Date.now(), { keepInterval });
    return {
      ...((types.has('forecast_interval') || types.has('history')) && {
        interval: periodOf(suggestion.interval_ms),
      }),
      ...(types.has('horizon') && { horizon: SHINGLES_A_HORIZON * config.model.shingle_size }),
      ...(types.has('history') && { history: suggestion.history }),
      ...(types.has('window_delay') && { windowDelay: periodOf(suggestion.delay_ms) }),
    };
  },
});

const stats = statsRoutes(BASE, {
  dialect: 'forecasters',
  overall: ({ count, withEntities }, health) => ({
    forecaster_count: count,
    single_stream_forecaster_count: count - withEntities,
    hc_forecaster_count: withEntities,
    forecast_results_index_status: health.forecasts,
    forecast_models_checkpoint_index_status: health.checkpoints,
    forecast_state_index_status: health.state,
    anomaly_detection_job_index_status: health.state,
    forecast_config_index_status: health.detectors,
    // As OpenSearch's manual names the last two.
    job_index_status: health.state,
    config_index_status: health.detectors,
  }),
  counters: {
    forecast_execute_request_count: 'forecast_rounds',
    forecast_execute_failure_count: 'forecast_round_failures',
    forecast_hc_execute_request_count: 'forecast_entity_rounds',
    forecast_hc_execute_failure_count: 'forecast_entity_round_failures',
    forecast_model_corruption_count: 'forecast_corrupt_checkpoints',
  },
});

/** OpenSearch's forecasting API. */
export const forecasterRoutes: Route[] = [
  ...crudRoutes,
  ...controlRoutes,
  ...listingRoutes(FORECASTER_FAMILY),
  resultsRoute,
  validateRoute(FORECASTER_FAMILY),
  suggestRoute,
  ...stats,
  profileRoute(FORECASTER_FAMILY),
  topForecastsRoute,
  limitsRoute,
].map((entry) => ({
  ...entry,
  run: (request, context) => inDialect(FIELD_NAMES, () => entry.run(request, context)),
}));
