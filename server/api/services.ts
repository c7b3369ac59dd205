import type { Settings } from '../../common/settings';
import type { Logger } from '../host';
import type { Jobs } from '../jobs/jobs';
import type { Store } from '../store/store';

/** What routes share over the life of the plugin. */
export interface Services {
  store: Store;
  jobs: Jobs;
  settings: Settings;
  logger: Logger;
  instanceId: string;
}
