import { UserError } from '../../../common/errors';
import { inDialect } from '../../dialects/field_names';
import { route, type Route } from '../http/route';
import { controlRoutes } from './control';
import { crudRoutes } from './crud';
import { DETECTOR_FAMILY } from './family';
import { BASE } from './lookup';
import { previewRoutes } from './preview';
import { profileRoute } from './profile';
import { searchRoutes } from './search';
import { DETECTOR_STATS, statsRoutes } from './stats';
import { topAnomaliesRoute } from './top_anomalies';
import { FIELD_NAMES } from '../../dialects/detectors/translate';
import { validateRoutes } from './validate';

const insightsRoute = route({
  methods: ['GET', 'POST'],
  path: `${BASE}/insights/{action}`,
  summary: 'Not supported',
  data: true,
  handle() {
    throw new UserError('insights is not supported; the Explorer shows anomalies across detectors.', 400);
  },
});

/** OpenSearch's Anomaly Detection API. */
export const detectorRoutes: Route[] = [
  ...crudRoutes,
  ...controlRoutes,
  ...searchRoutes,
  ...previewRoutes,
  ...validateRoutes,
  ...statsRoutes(BASE, DETECTOR_STATS),
  profileRoute(DETECTOR_FAMILY),
  topAnomaliesRoute,
  insightsRoute,
].map((entry) => ({
  ...entry,
  run: (request, context) => inDialect(FIELD_NAMES, () => entry.run(request, context)),
}));

/** The same routes under their older name. */
export const legacyDetectorRoutes: Route[] = detectorRoutes.map((entry) => ({
  ...entry,
  path: entry.path.replace('/_plugins/', '/_opendistro/'),
}));
