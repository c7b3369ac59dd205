/** Dashboards' optional `expressions` and `visAugmenter` plugins, through which others draw on its charts. */
import type { EmbeddableInput, UiSettings, Visualization } from './host';

declare module './host' {
  interface SetupPlugins {
    expressions?: Expressions;
  }
  interface StartPlugins {
    visAugmenter?: { savedAugmentVisLoader: LinkLoader };
  }
}

export const AUGMENTATION_SETTING = 'visualization:enablePluginAugmentation';
export const MAX_LINKS_SETTING = 'visualization:enablePluginAugmentation.maxPluginObjects';

export interface Layer {
  type: 'PointInTimeEvents';
  originPlugin: string;
  /** Labels the events' count in the chart's tooltip. */
  pluginEventType: string;
  /** `type` heads a group under "View events". `urlPath` starts with an application's id, without `/app/`. */
  pluginResource: { type: string; id: string; name: string; urlPath: string };
  events: Array<{ timestamp: number; metadata: object }>;
  /** Shown as a toast at each refresh. `RESOURCE_DELETED` also deletes the link, for everybody. */
  error?: { type: 'PERMISSIONS_FAILURE' | 'FETCH_FAILURE' | 'RESOURCE_DELETED'; message: string };
}

export interface Layers {
  type: 'vis_layers';
  layers: Layer[];
}

/** The dashboard's. The chart's own filters and query are not in it. */
export type SearchContext = Pick<EmbeddableInput, 'timeRange' | 'filters' | 'query'>;

export interface LayerFunction {
  name: string;
  type: 'vis_layers';
  inputTypes: ['vis_layers'];
  help: string;
  /** A default is written in the expression language, so a string has its quotes. */
  args: Record<string, { types: ['string']; default: string; help: string }>;
  /** A chart's functions run as one pipeline: a throw silently drops every plugin's layers. */
  fn(
    input: Layers,
    args: Record<string, string>,
    context: { searchContext?: SearchContext },
  ): Promise<Layers>;
}

export interface Expressions {
  registerFunction(definition: () => LayerFunction): void;
}

/** An `augment-vis` saved object. */
export interface ChartLink {
  title: string;
  originPlugin: string;
  pluginResource: { type: string; id: string };
  visId: string;
  visLayerExpressionFn: { type: 'PointInTimeEvents'; name: string; args: Record<string, string> };
}

export type SavedChartLink = ChartLink & { id: string };

export interface LinkLoader {
  /** Throws while the setting is off. */
  findAll(search: string, size: number): Promise<{ hits: SavedChartLink[] }>;
  delete(ids: string[]): Promise<unknown>;
}

/** What `plugin/visAugmenter/public` exports. All of it throws where the setting is not defined. */
export interface VisAugmenterModule {
  /** A promise in later releases. It does not ask whether the chart is saved. */
  isEligibleForVisLayers(vis: Visualization, uiSettings: UiSettings): boolean | Promise<boolean>;
  /** Rejects while the setting is off. */
  getAugmentVisSavedObjs(
    visId: string,
    loader: LinkLoader,
    uiSettings: UiSettings,
  ): Promise<SavedChartLink[]>;
  /** Rejects also if the chart has its most links. `save` gives the new id, or `''` if it saved nothing. */
  createAugmentVisSavedObject(
    link: ChartLink,
    loader: LinkLoader,
    uiSettings: UiSettings,
  ): Promise<{ save(options: object): Promise<string> }>;
}

/** Throws unless the plugin is enabled. */
export function visAugmenterModule(): VisAugmenterModule {
  return window.__osdBundles__.get('plugin/visAugmenter/public') as VisAugmenterModule;
}
