/** Dashboards' `visAugmenter` plugin: links from charts to other plugins' functions, and the layers that those give. */
import type { CoreStart, UiSettings, Visualization } from '../../../public/host';
import {
  AUGMENTATION_SETTING,
  MAX_LINKS_SETTING,
  type ChartLink,
  type Layer,
  type LinkLoader,
  type SearchContext,
  type VisAugmenterModule,
} from '../../../public/host_layers';
import { savedObjects } from '../saved_objects';
import { runPipeline } from './expressions';

const saved = savedObjects<ChartLink>('augment-vis');

const linksOf = (visId?: string): ReturnType<typeof saved.all> =>
  saved.all().filter((link) => link.visId === visId);

function requireEnabled(uiSettings: UiSettings): void {
  if (!uiSettings.get(AUGMENTATION_SETTING)) throw new Error(`${AUGMENTATION_SETTING} is off.`);
}

export function linkLoader(uiSettings: UiSettings): LinkLoader {
  return {
    findAll: (_search, size) => {
      requireEnabled(uiSettings);
      return Promise.resolve({ hits: saved.all().slice(0, size) });
    },
    delete: async (ids) => saved.remove(ids),
  };
}

export const visAugmenter: VisAugmenterModule = {
  isEligibleForVisLayers: async ({ type, data }, uiSettings) => {
    const aggs = data.aggs?.aggs ?? [];
    const [axis, ...splits] = aggs.filter(({ schema }) => schema !== 'metric');
    const plain = axis?.type.name === 'date_histogram' && splits.length === 0 && aggs.length > 1;
    return type.name === 'line' && plain && uiSettings.get<boolean>(AUGMENTATION_SETTING);
  },
  getAugmentVisSavedObjs: async (visId, _loader, uiSettings) => {
    requireEnabled(uiSettings);
    return linksOf(visId);
  },
  createAugmentVisSavedObject: async (link, _loader, uiSettings) => {
    requireEnabled(uiSettings);
    const most = uiSettings.get<number>(MAX_LINKS_SETTING);
    if (linksOf(link.visId).length >= most) throw new Error(`A chart takes at most ${most} links.`);
    const { originPlugin, pluginResource, visId, visLayerExpressionFn } = link;
    // The saved object's mapping is strict.
    if (!originPlugin || !visId || Object.keys(pluginResource).sort().join() !== 'id,type')
      throw new Error('A link needs originPlugin, visId, and a pluginResource of only a type and an id.');
    if (visLayerExpressionFn.type !== 'PointInTimeEvents') throw new Error('There is no such type of layer.');
    return { save: async () => saved.add(link) };
  },
};

/** Deleting a chart deletes its links. */
export function removeLinksOf(visId: string): void {
  saved.remove(linksOf(visId).map(({ id }) => id));
}

/** What a chart does at each refresh. */
export async function layersOf(
  core: CoreStart,
  vis: Visualization,
  context: SearchContext,
): Promise<Layer[]> {
  const links = linksOf(vis.id);
  try {
    if (links.length === 0 || !(await visAugmenter.isEligibleForVisLayers(vis, core.uiSettings))) return [];
    const calls = links.map((link) => link.visLayerExpressionFn);
    const { layers } = await runPipeline(calls, context);
    const deleted = layers.filter(({ error }) => error?.type === 'RESOURCE_DELETED');
    const stale = links.filter((link) =>
      deleted.some((layer) => layer.pluginResource.id === link.pluginResource.id),
    );
    if (stale.length > 0) saved.remove(stale.map(({ id }) => id));
    const text = layers.flatMap(({ error }) => error?.message ?? []).join(' ');
    if (text)
      core.notifications.toasts.addDanger({ title: `Some events are missing from ${vis.title}`, text });
    return layers;
  } catch {
    // Dashboards says nothing either.
    return [];
  }
}
