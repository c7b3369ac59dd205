/** The links from charts to detectors, which Dashboards keeps as saved objects. */
import { messageOf } from '../../../common/errors';
import { isObject } from '../../../common/json';
import { LIMITS } from '../../../common/limits';
import { APP_ID } from '../../app/id';
import type { Services } from '../../app/services';
import { visAugmenterModule, type LinkLoader, type SavedChartLink } from '../../host_layers';
import { hasLayers } from './eligibility';
import { LAYER_FUNCTION, RESOURCE_TYPE, type LayerArguments } from './identity';

export const isOurs = ({ originPlugin }: SavedChartLink): boolean => originPlugin === APP_ID;

/** The host's error says only "Forbidden"; the reason is in its body. */
async function withLoader<T>({ plugins }: Services, work: (loader: LinkLoader) => Promise<T>): Promise<T> {
  if (!plugins.visAugmenter) throw new Error('This Dashboards has no visAugmenter plugin.');
  try {
    return await work(plugins.visAugmenter.savedAugmentVisLoader);
  } catch (error) {
    const reason = isObject(error) && isObject(error.body) && error.body.message;
    throw new Error(typeof reason === 'string' ? reason : messageOf(error));
  }
}

/** Those of every plugin, since they share the chart's limit. */
export function linksOf(services: Services, visId: string): Promise<SavedChartLink[]> {
  return withLoader(services, (loader) =>
    visAugmenterModule().getAugmentVisSavedObjs(visId, loader, services.core.uiSettings),
  );
}

/** It holds ids only, since people who may not see the detector can read it. */
export function addLink(
  services: Services,
  visId: string,
  { detectorId, seriesId }: LayerArguments,
): Promise<void> {
  return withLoader(services, async (loader) => {
    const link = await visAugmenterModule().createAugmentVisSavedObject(
      {
        title: `Anomalies of ${detectorId} on ${visId}`,
        originPlugin: APP_ID,
        pluginResource: { type: RESOURCE_TYPE, id: detectorId },
        visId,
        visLayerExpressionFn: {
          type: 'PointInTimeEvents',
          name: LAYER_FUNCTION,
          args: { detectorId, ...(seriesId && { seriesId }) },
        },
      },
      loader,
      services.core.uiSettings,
    );
    if (!(await link.save({}))) throw new Error('Dashboards did not save the link.');
  });
}

export async function removeLink(services: Services, { id }: SavedChartLink): Promise<void> {
  await withLoader(services, (loader) => loader.delete([id]));
}

/** For detectors that are known to be deleted. It reaches the links of the user's tenant and workspace. */
export async function unlinkDetectors(services: Services, ids: string[]): Promise<void> {
  if (!hasLayers(services)) return;
  await withLoader(services, async (loader) => {
    const { hits } = await loader.findAll('', LIMITS.resultWindow);
    const stale = hits.filter((link) => isOurs(link) && ids.includes(link.pluginResource.id));
    if (stale.length > 0) await loader.delete(stale.map(({ id }) => id));
  });
}
