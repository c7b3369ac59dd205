import type { Settings } from '../../common/settings';
import type { Logger } from '../host';
import type { Alerts } from '../jobs/alerts/alerts';
import type { Jobs } from '../jobs/jobs';
import type { Store } from '../store/store';
import type { Access } from './access/access';

/** What routes share over the life of the plugin. */
export interface Services {
  store: Store;
  jobs: Jobs;
  alerts: Alerts;
  access: Access;
  settings: Settings;
  logger: Logger;
  instanceId: string;
  /** The path under which the host is served. */
  basePath: string;
}
