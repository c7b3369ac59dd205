import { createBrowserHistory, type History } from 'history';
import { BehaviorSubject } from 'rxjs';
import manifest from '../../opensearch_dashboards.json';
import type {
  App,
  Breadcrumb,
  CoreStart,
  EmbeddableFactory,
  PanelAction,
  SetupPlugins,
  StartPlugins,
} from '../../public/host';
import { timefilter } from './board/timefilter';
import { loadPlugin } from './bundles';
import { createHttp } from './http';
import { indexPatterns } from './index_patterns';
import { expressions } from './layers/expressions';
import { linkLoader, visAugmenter } from './layers/vis_augmenter';
import { overlays } from './overlays';
import type { PageSettings } from './page_settings';
import { stored } from './preferences';
import { toasts } from './toasts';
import { createUiSettings } from './ui_settings';

/** The host's services, and what the plugin has registered with them. */
export interface Host {
  settings: PageSettings;
  core: CoreStart;
  history: History;
  breadcrumbs$: BehaviorSubject<Breadcrumb[]>;
  apps: Map<string, App>;
  factories: Map<string, EmbeddableFactory>;
  panelActions: PanelAction[];
  /** Whether `expressions` and `visAugmenter` are enabled. */
  hasLayers: boolean;
}

/** Dashboards hands a plugin only the contracts that its manifest asks for. */
function declared<Contracts extends object>(contracts: Contracts): Contracts {
  const names = [...manifest.requiredPlugins, ...manifest.optionalPlugins];
  return Object.fromEntries(Object.entries(contracts).filter(([name]) => names.includes(name))) as Contracts;
}

export function embeddedType(history: History): string | undefined {
  return /^\/embed\/([^/]+)/.exec(history.location.pathname)?.[1];
}

/** Takes the plugin through `setup` and `start`. */
export async function startHost(settings: PageSettings): Promise<Host> {
  const history = createBrowserHistory({ basename: settings.basePath });
  const breadcrumbs$ = new BehaviorSubject<Breadcrumb[]>([]);
  const core = createCore(settings, history, breadcrumbs$);
  const hasLayers = stored('vis_augmenter') !== 'off';
  const host: Host = {
    settings,
    core,
    history,
    breadcrumbs$,
    apps: new Map(),
    factories: new Map(),
    panelActions: [],
    hasLayers,
  };
  const plugins = declared<StartPlugins>({
    data: { query: { timefilter: { timefilter } }, indexPatterns },
    ...(hasLayers && { visAugmenter: { savedAugmentVisLoader: linkLoader(core.uiSettings) } }),
  });

  const plugin = await loadPlugin(
    settings.publicPath,
    hasLayers ? { 'plugin/visAugmenter/public': visAugmenter } : {},
  );
  let provide: (services: [CoreStart, StartPlugins, unknown]) => void = () => {};
  const services = new Promise<Parameters<typeof provide>[0]>((resolve) => (provide = resolve));
  await plugin.setup(
    {
      application: { register: (app) => host.apps.set(app.id, app) },
      // There is one flat navigation here.
      chrome: { navGroup: { addNavLinksToGroup: (): void => {} } },
      getStartServices: () => services,
    },
    declared<SetupPlugins>({
      embeddable: {
        registerEmbeddableFactory: (type, factory) =>
          host.factories.set(type, factory as unknown as EmbeddableFactory),
      },
      uiActions: { addTriggerAction: (_trigger, action) => host.panelActions.push(action) },
      ...(hasLayers && { expressions }),
    }),
  );
  provide([core, plugins, await plugin.start(core, plugins)]);
  return host;
}

function createCore(settings: PageSettings, history: History, breadcrumbs$: Host['breadcrumbs$']): CoreStart {
  const pathOf = (id: string, { path = '' } = {}): string => `/app/${id}${path}`;
  return {
    application: {
      capabilities: { navLinks: { discover: true } },
      getUrlForApp: (id, options) => settings.basePath + pathOf(id, options),
      navigateToApp: async (id, options) => {
        if (embeddedType(history)) window.open(settings.basePath + pathOf(id, options), '_blank', 'noopener');
        else history.push(pathOf(id, options));
      },
    },
    chrome: {
      setBreadcrumbs: (breadcrumbs) => breadcrumbs$.next(breadcrumbs),
      docTitle: { change: (title) => void (document.title = [title].flat().join(' - ')) },
    },
    http: createHttp(settings.basePath),
    notifications: { toasts },
    overlays,
    uiSettings: createUiSettings(settings.uiSettings),
  };
}
