import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { isObject } from '../common/json';
import { settingsSchema, type Settings } from '../common/settings';
import { Access } from './api/access/access';
import { registerRoutes } from './api/routes';
import type { Services } from './api/services';
import type { CoreSetup, CoreStart, PluginInitializerContext, ServerPlugin } from './host';
import { Alerts } from './jobs/alerts/alerts';
import { JobIdentity } from './jobs/identity';
import { Jobs } from './jobs/jobs';
import { fittedToMemory } from './jobs/scheduling/memory_limit';
import { jobClusterOf } from './source/job_client';
import { Store } from './store/store';

/** Wiring only. Neither `setup` nor `start` waits for the cluster. */
export class DriftwoodPlugin implements ServerPlugin {
  private provide?: (services: Services) => void;
  private readonly services = new Promise<Services>((resolve) => (this.provide = resolve));
  private basePath = '';
  private shutDown?: () => Promise<void>;

  constructor(
    private readonly context: PluginInitializerContext,
    private readonly serverFolder: string,
  ) {}

  setup(core: CoreSetup): object {
    this.basePath = core.http.basePath.serverBasePath;
    registerRoutes(core.http.createRouter(), () => this.services);
    return {};
  }

  async start({ opensearch }: CoreStart): Promise<object> {
    const settings = await this.readSettings();
    const logger = this.context.logger.get();
    const jobUser = settings.job_user && opensearch.createClient('driftwood', settings.job_user);
    const client = (jobUser ?? opensearch.client).asInternalUser;
    const store = new Store(jobClusterOf(client), settings.index_prefix);
    const identity = new JobIdentity(client, settings.direct_read_indices, {
      unusedAttributes: settings.unused_attributes,
      signIns: store.collection('sign_in'),
    });
    // New at every start: replicas may share the host's uuid, and a lease must die with its process.
    const instanceId = `${hostname().slice(0, 40)}-${randomBytes(4).toString('hex')}`;
    const alerts = new Alerts(store, settings, logger);
    const jobs = new Jobs({
      store,
      settings,
      logger,
      instanceId,
      workerScript: join(this.serverFolder, 'jobs', 'worker.js'),
      clusterFor: (detector) => identity.clusterFor(detector),
      hooks: alerts,
    });
    jobs.launch();
    alerts.courier.start();
    this.shutDown = async () => {
      await Promise.all([jobs.shutDown(), alerts.courier.stop()]);
      await jobUser?.close();
    };
    this.provide?.({
      store,
      jobs,
      alerts,
      access: new Access(identity),
      settings,
      logger,
      instanceId,
      basePath: this.basePath,
    });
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
    const given = isObject(section) ? section : {};
    return fittedToMemory(settingsSchema.parse(given), Object.keys(given), this.context.logger.get());
  }
}
