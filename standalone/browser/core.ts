import { createBrowserHistory, type History } from 'history';
import { BehaviorSubject } from 'rxjs';
import type {
  App,
  Breadcrumb,
  CoreStart,
  EmbeddableFactory,
  PanelAction,
  StartPlugins,
} from '../../public/host';
import { timefilter } from './board/timefilter';
import { loadPlugin } from './bundles';
import { createHttp } from './http';
import { overlays } from './overlays';
import type { PageSettings } from './page_settings';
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
}

export function embeddedType(history: History): string | undefined {
  return /^\/embed\/([^/]+)/.exec(history.location.pathname)?.[1];
}

/** Takes the plugin through `setup` and `start`. */
export async function startHost(settings: PageSettings): Promise<Host> {
  const history = createBrowserHistory({ basename: settings.basePath });
  const breadcrumbs$ = new BehaviorSubject<Breadcrumb[]>([]);
  const core = createCore(settings, history, breadcrumbs$);
  const host: Host = {
    settings,
    core,
    history,
    breadcrumbs$,
    apps: new Map(),
    factories: new Map(),
    panelActions: [],
  };
  const plugins: StartPlugins = {
    data: { query: { timefilter: { timefilter } }, indexPatterns: { getIdsWithTitle: async () => [] } },
  };

  const plugin = await loadPlugin(settings.publicPath);
  let provide: (services: [CoreStart, StartPlugins, unknown]) => void = () => {};
  const services = new Promise<Parameters<typeof provide>[0]>((resolve) => (provide = resolve));
  await plugin.setup(
    {
      application: { register: (app) => host.apps.set(app.id, app) },
      // There is one flat navigation here.
      chrome: { navGroup: { addNavLinksToGroup: (): void => {} } },
      getStartServices: () => services,
    },
    {
      embeddable: {
        registerEmbeddableFactory: (type, factory) =>
          host.factories.set(type, factory as unknown as EmbeddableFactory),
      },
      uiActions: { addTriggerAction: (_trigger, action) => host.panelActions.push(action) },
    },
  );
  provide([core, plugins, await plugin.start(core, plugins)]);
  return host;
}

function createCore(settings: PageSettings, history: History, breadcrumbs$: Host['breadcrumbs$']): CoreStart {
  const pathOf = (id: string, { path = '' } = {}): string => `/app/${id}${path}`;
  return {
    application: {
      capabilities: { navLinks: {} },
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
