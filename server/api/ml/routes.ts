import { version } from '../../../package.json';
import { MEGABYTE } from '../../../common/byte_size';
import { DEFAULT_ANALYZER } from '../../../common/categorization';
import { UserError } from '../../../common/errors';
import { LIMITS } from '../../../common/limits';
import { route, type Method, type Route } from '../http/route';
import { calendarRoutes } from './calendars';
import { datafeedRoutes } from './datafeeds';
import { eventRoutes } from './events';
import { filterRoutes } from './filters';
import { jobControlRoutes } from './job_control';
import { jobRoutes } from './jobs';
import { JOBS } from './lookup';
import { bucketsRoute } from './results/buckets';
import { categoriesRoute } from './results/categories';
import { overallBucketsRoute } from './results/overall_buckets';
import { recordRoutes } from './results/records';
import { statsRoutes } from './stats';
import { EXAMPLES_LIMIT } from '../../dialects/ml/describe';
import { DEFAULT_MEMORY_LIMIT } from '../../dialects/ml/job_schema';
import { trialRoutes } from './trials';

const NO_FORECASTS = 'Forecasts are not supported. The charts show the expected value of each past bucket.';
const NO_SNAPSHOTS =
  'Model snapshots are not supported. A job keeps only its latest model; to go back, reset it and start its datafeed again.';

const UNSUPPORTED: Array<[Method[], string, string]> = [
  [['POST', 'DELETE'], '_forecast/{forecast_id?}', NO_FORECASTS],
  [['GET', 'POST', 'DELETE'], 'model_snapshots/{snapshot_id?}', NO_SNAPSHOTS],
  [['POST'], 'model_snapshots/{snapshot_id}/{action}', NO_SNAPSHOTS],
  [['GET'], 'model_snapshots/{snapshot_id}/_upgrade/_stats', NO_SNAPSHOTS],
];

/** They answer before any parameter is checked, since no parameter would help. */
const unsupportedRoutes = UNSUPPORTED.map(([methods, path, message]): Route => ({
  methods,
  path: `${JOBS}/{job_id}/${path}`,
  summary: 'Not supported',
  run: () => Promise.reject(new UserError(message, 400)),
}));

const infoRoute = route({
  methods: ['GET'],
  path: '/_ml/info',
  summary: 'Defaults and limits',
  handle(_, { settings }) {
    const budget = `${Math.floor(settings.memory_budget / MEGABYTE)}mb`;
    return {
      defaults: {
        anomaly_detectors: {
          model_memory_limit: DEFAULT_MEMORY_LIMIT,
          categorization_examples_limit: EXAMPLES_LIMIT,
          categorization_analyzer: DEFAULT_ANALYZER,
        },
        datafeeds: { scroll_size: LIMITS.resultWindow },
      },
      limits: { effective_max_model_memory_limit: budget, total_ml_memory: budget },
      upgrade_mode: false,
      native_code: { version, build_hash: 'driftwood' },
    };
  },
});

/** Elastic's anomaly detection API. */
export const mlRoutes: Route[] = [
  ...jobRoutes,
  ...jobControlRoutes,
  ...datafeedRoutes,
  ...trialRoutes,
  ...statsRoutes,
  bucketsRoute,
  ...recordRoutes,
  categoriesRoute,
  overallBucketsRoute,
  ...filterRoutes,
  ...calendarRoutes,
  ...eventRoutes,
  infoRoute,
  ...unsupportedRoutes,
];
