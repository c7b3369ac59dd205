import { randomBytes } from 'crypto';
import { hostname } from 'os';
import { join } from 'path';
import { settingsSchema, type Settings } from '../common/settings';
import { registerRoutes } from './api/routes';
import type { Services } from './api/services';
import type { CoreSetup, CoreStart, PluginInitializerContext, ServerPlugin } from './host';
import { Jobs } from './jobs/jobs';
import { clusterOf } from './source/client';
import { Store } from './store/store';

/** Wiring only. Neither `setup` nor `start` waits for the cluster. */
export class DriftwoodPlugin implements ServerPlugin {
  private provide?: (services: Services) => void;
  private readonly services = new Promise<Services>((resolve) => (this.provide = resolve));
  private shutDown?: () => Promise<void>;

  constructor(
    private readonly context: PluginInitializerContext,
    private readonly serverFolder: string,
  ) {}

  setup(core: CoreSetup): object {
    registerRoutes(core.http.createRouter(), () => this.services);
    return {};
  }

  async start({ opensearch }: CoreStart): Promise<object> {
    const settings = await this.readSettings();
    const logger = this.context.logger.get();
    const jobUser = settings.job_user && opensearch.createClient('driftwood', settings.job_user);
    const cluster = clusterOf((jobUser ?? opensearch.client).asInternalUser);
    const store = new Store(cluster, settings.index_prefix);
    // New at every start: replicas may share the host's uuid, and a lease must die with its process.
    const instanceId = `${hostname().slice(0, 40)}-${randomBytes(4).toString('hex')}`;
    const jobs = new Jobs({
      store,
      settings,
      logger,
      instanceId,
      workerScript: join(this.serverFolder, 'jobs', 'worker.js'),
      clusterFor: () => cluster,
    });
    jobs.launch();
    this.shutDown = async () => {
      await jobs.shutDown();
      await jobUser?.close();
    };
    this.provide?.({ store, jobs, settings, logger, instanceId });
    return {};
  }

  async stop(): Promise<void> {
    await this.shutDown?.();
  }

  private async readSettings(): Promise<Settings> {
    let subscription: { unsubscribe(): void } | undefined;
    const section = await new Promise(
      (resolve) => (subscription = this.context.config.create().subscribe(resolve)),
    );
    subscription?.unsubscribe();
    return settingsSchema.parse(section ?? {});
  }
}
