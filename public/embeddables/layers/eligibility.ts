/** Which charts Driftwood can read, and draw on. Part of the entry bundle. */
import type { Services } from '../../app/services';
import type { Visualization } from '../../host';
import { AUGMENTATION_SETTING, visAugmenterModule } from '../../host_layers';

/** Where the administrator has turned layers off, Dashboards does not even define the setting. */
export function hasLayers({ core, plugins }: Services): boolean {
  return plugins.visAugmenter !== undefined && core.uiSettings.get(AUGMENTATION_SETTING, false);
}

/** Never rejects, which would break the panel's menu. */
export async function takesLayers(services: Services, vis: Visualization): Promise<boolean> {
  try {
    return (
      hasLayers(services) &&
      (await visAugmenterModule().isEligibleForVisLayers(vis, services.core.uiSettings))
    );
  } catch {
    return false;
  }
}

/** Why no detector can watch what the chart shows. */
export function sourceProblem({ data }: Visualization): string | undefined {
  return data.indexPattern?.dataSourceRef?.id
    ? 'This chart reads another data source. Driftwood reads only the local cluster, where an index of the same name would hold other data.'
    : undefined;
}
