import { version } from '../../../package.json';
import { MEGABYTE } from '../../../common/byte_size';
import { DEFAULT_ANALYZER } from '../../../common/categorization';
import { DAILY_AFTER_DAYS, RETENTION_DAYS } from '../../../common/snapshot';
import { route, type Route } from '../http/route';
import { calendarRoutes } from './calendars';
import { datafeedRoutes } from './datafeeds';
import { eventRoutes } from './events';
import { filterRoutes } from './filters';
import { forecastRoutes } from './forecasts';
import { jobControlRoutes } from './job_control';
import { jobRoutes } from './jobs';
import { bucketsRoute } from './results/buckets';
import { categoriesRoute } from './results/categories';
import { overallBucketsRoute } from './results/overall_buckets';
import { recordRoutes } from './results/records';
import { snapshotRoutes } from './snapshots';
import { statsRoutes } from './stats';
import { DEFAULT_SCROLL_SIZE } from '../../dialects/ml/datafeed';
import { EXAMPLES_LIMIT } from '../../dialects/ml/describe';
import { DEFAULT_MEMORY_LIMIT } from '../../dialects/ml/job_schema';
import { trialRoutes } from './trials';
import { upkeepRoutes } from './upkeep';

const infoRoute = route({
  methods: ['GET'],
  path: '/_ml/info',
  summary: 'Defaults and limits',
  async handle(_, { settings, jobs }) {
    const budget = `${Math.floor(settings.memory_budget / MEGABYTE)}mb`;
    return {
      defaults: {
        anomaly_detectors: {
          model_memory_limit: DEFAULT_MEMORY_LIMIT,
          categorization_examples_limit: EXAMPLES_LIMIT,
          categorization_analyzer: DEFAULT_ANALYZER,
          model_snapshot_retention_days: RETENTION_DAYS,
          daily_model_snapshot_retention_after_days: DAILY_AFTER_DAYS,
        },
        datafeeds: { scroll_size: DEFAULT_SCROLL_SIZE },
      },
      limits: { effective_max_model_memory_limit: budget, total_ml_memory: budget },
      upgrade_mode: await jobs.upgradeMode.isOn(),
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
  ...snapshotRoutes,
  ...upkeepRoutes,
  ...forecastRoutes,
];
