/**
 * The part of OpenSearch Dashboards' browser contract that Driftwood uses. Dashboards' own types exist only
 * inside its checkout; the standalone host implements these.
 */
import type { History } from 'history';
import type { Observable } from 'rxjs';

declare global {
  interface Window {
    __osdBundles__: {
      define(key: string, loader: (moduleKey?: string) => unknown, moduleKey?: string): void;
      has(key: string): boolean;
      get(key: string): unknown;
    };
    __osdPublicPath__: Record<string, string>;
    __osdSharedDeps__: Record<string, unknown>;
    /** `v7`, `v8` or `v9`, then `light` or `dark`; fixed for the life of the page. */
    __osdThemeTag__: string;
  }
}

export type Unmount = () => void;

/** What overlays and toasts take in place of React nodes. */
export type MountPoint = (element: HTMLElement) => Unmount;

export interface AppMountParameters {
  element: HTMLElement;
  /** Scoped to the application: its paths start after `appBasePath`, and it throws once that is left. */
  history: History;
  appBasePath: string;
}

export interface App {
  id: string;
  title: string;
  mount(parameters: AppMountParameters): Unmount | Promise<Unmount>;
  category?: { id: string; label: string; order?: number };
  order?: number;
  euiIconType?: string;
}

export interface HttpFetchOptions {
  method?: string;
  query?: Record<string, string | number | boolean | undefined | Array<string | number>>;
  /** Sent as it is: stringify JSON first. */
  body?: BodyInit;
  /** The content type is JSON unless `Content-Type`, spelt so, says otherwise. Any `osd-*` header throws. */
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

/** `message` is only the status text. A network failure has no `response`. A 401 also reloads the page. */
export interface HttpFetchError extends Error {
  body?: unknown;
  response?: Response;
}

export interface Http {
  /** Adds the base path and the xsrf header, and parses JSON replies. A `?` or `#` in `path` is escaped. */
  fetch<T>(path: string, options?: HttpFetchOptions): Promise<T>;
  basePath: { get(): string; prepend(path: string): string };
}

export type ToastInput = string | { title: string; text?: string | MountPoint };

export interface Toasts {
  addSuccess(toast: ToastInput): void;
  addInfo(toast: ToastInput): void;
  addWarning(toast: ToastInput): void;
  addDanger(toast: ToastInput): void;
}

export interface OverlayRef {
  close(): void;
  onClose: Promise<void>;
}

/** The host draws the flyout or modal and its close button; the mount point fills it. */
export interface Overlays {
  openFlyout(mount: MountPoint, options?: { size?: 's' | 'm' | 'l'; 'aria-label'?: string }): OverlayRef;
  openModal(mount: MountPoint): OverlayRef;
}

export interface UiSettings {
  /** `dateFormat:tz` may be `Browser`; the shared moment already follows it. */
  get<T>(key: string, defaultValue?: T): T;
}

export interface Breadcrumb {
  text: string;
  href?: string;
  onClick?(event: { preventDefault(): void }): void;
}

export interface CoreStart {
  application: {
    /** `path` follows the application's own, and starts with a slash. */
    navigateToApp(id: string, options?: { path?: string }): Promise<void>;
    getUrlForApp(id: string, options?: { path?: string }): string;
    /** `navLinks` has a true entry for each application that the user can open, such as `discover`. */
    capabilities: { navLinks: Record<string, boolean | undefined> };
  };
  chrome: {
    setBreadcrumbs(breadcrumbs: Breadcrumb[]): void;
    docTitle: { change(title: string | string[]): void };
  };
  http: Http;
  notifications: { toasts: Toasts };
  overlays: Overlays;
  uiSettings: UiSettings;
}

export interface NavGroup {
  id: string;
}

export interface CoreSetup {
  application: { register(app: App): void };
  chrome: {
    navGroup: { addNavLinksToGroup(group: NavGroup, links: Array<{ id: string; order?: number }>): void };
  };
  /** Resolves only after `start`: awaiting it in `setup` never ends. */
  getStartServices(): Promise<[CoreStart, StartPlugins, unknown]>;
}

/** Date math, such as `now-24h`, or ISO 8601 times. */
export interface TimeRange {
  from: string;
  to: string;
}

/** A clause of the query DSL, under `query` or (`range`, `exists`, `bool`) beside `meta`. */
export interface Filter {
  meta: {
    negate?: boolean;
    disabled?: boolean;
    alias?: string | null;
    key?: string;
    type?: string;
    params?: unknown;
  };
  query?: object;
  [clause: string]: unknown;
}

export interface Query {
  language: string;
  query: string | object;
}

export interface EmbeddableInput {
  id: string;
  title?: string;
  timeRange?: TimeRange;
  filters?: Filter[];
  query?: Query;
  refreshConfig?: { pause: boolean; value: number };
  viewMode?: 'view' | 'edit';
  hidePanelTitles?: boolean;
}

export interface EmbeddableOutput {
  defaultTitle?: string;
  loading?: boolean;
  error?: { name: string; message: string };
}

/** A panel's dashboard, opaque to the panel. */
export type Container = object;

declare abstract class Embeddable<Input extends EmbeddableInput = EmbeddableInput> {
  constructor(input: Input, output: EmbeddableOutput, parent?: Container);
  abstract readonly type: string;
  readonly id: string;
  getInput(): Readonly<Input>;
  /** Emits the current input at once, then each change of time, filters or query. */
  getInput$(): Observable<Input>;
  updateInput(changes: Partial<Input>): void;
  getOutput(): Readonly<EmbeddableOutput>;
  getOutput$(): Observable<EmbeddableOutput>;
  protected updateOutput(changes: EmbeddableOutput): void;
  getTitle(): string | undefined;
  /** An override calls `super.render`. */
  render(element: HTMLElement): void;
  /** Called by the Refresh button, but not by auto-refresh. */
  abstract reload(): void;
  /** An override calls `super.destroy`. May run twice. */
  destroy(): void;
}

export type { Embeddable };

/** The class to extend. Available from `setup` on, not while the entry bundle loads. */
export function embeddableBase(): typeof Embeddable {
  return (window.__osdBundles__.get('plugin/embeddable/public') as { Embeddable: typeof Embeddable })
    .Embeddable;
}

type NavGroups = Record<'all' | 'observability' | 'security-analytics', NavGroup>;

export function navGroups(): NavGroups {
  return (window.__osdBundles__.get('entry/core/public') as { DEFAULT_NAV_GROUPS: NavGroups })
    .DEFAULT_NAV_GROUPS;
}

export interface EmbeddableFactory<Input extends EmbeddableInput = EmbeddableInput> {
  type: string;
  getDisplayName(): string;
  isEditable(): Promise<boolean>;
  create(input: Input, parent?: Container): Promise<Embeddable<Input>>;
  canCreateNew?(): boolean;
  /** What is saved with the panel, as JSON, without the keys `id` and `savedObjectId`. Rejects to cancel. */
  getExplicitInput?(): Promise<Partial<Input>>;
}

export interface IndexPattern {
  /** Names and wildcards, with commas between. */
  title: string;
  timeFieldName?: string;
  /** Without it, or with an empty id, the pattern is of the local cluster. */
  dataSourceRef?: { id: string };
}

/** A search is the filters and queries of a source and of all its parents. */
export interface SearchSource {
  /** The nearest value, even an empty one. */
  getField(name: 'filter' | 'query'): unknown;
  /** The value may be a function that gives it. */
  getOwnField?(name: 'filter' | 'query'): unknown;
  getParent?(): SearchSource | undefined;
}

/** What a panel of type `visualization` has as its `vis`. */
export interface Visualization {
  /** Of its saved object. A chart that is kept only in a dashboard has none. */
  id?: string;
  title: string;
  type: { name: string };
  data: {
    indexPattern?: IndexPattern;
    aggs?: {
      aggs: Array<{
        enabled: boolean;
        /** `metric`, `segment` (the x axis), `group` or `split`. */
        schema?: string;
        /** `count`, `avg`, `date_histogram`, `terms`, ... */
        type: { name: string };
        /** A scripted field exists only in the index pattern. `json` is merged into the aggregation. */
        params: { field?: { name: string; scripted?: boolean }; interval?: string; json?: string };
      }>;
    };
    /** Its parent is the saved search that the chart is built on. The dashboard's part is in the panel's input. */
    searchSource?: SearchSource;
  };
}

export interface PanelContext {
  embeddable: Embeddable & { vis?: Visualization };
}

export interface PanelAction {
  id: string;
  type?: string;
  getDisplayName(context: PanelContext): string;
  getIconType(context: PanelContext): string;
  /** Runs for every panel; a throw breaks that panel's menu. */
  isCompatible(context: PanelContext): Promise<boolean>;
  execute(context: PanelContext): Promise<void>;
}

export interface Timefilter {
  getAutoRefreshFetch$(): Observable<unknown>;
  /** Resolves date math. The bounds are moments, whose `valueOf()` is epoch milliseconds. */
  calculateBounds(range: TimeRange): { min?: { valueOf(): number }; max?: { valueOf(): number } };
  setTime(range: TimeRange): void;
}

export interface SetupPlugins {
  embeddable: {
    registerEmbeddableFactory<Input extends EmbeddableInput>(
      type: string,
      factory: EmbeddableFactory<Input>,
    ): void;
  };
  uiActions: { addTriggerAction(trigger: 'CONTEXT_MENU_TRIGGER', action: PanelAction): void };
}

export interface StartPlugins {
  data: {
    query: { timefilter: { timefilter: Timefilter } };
    /** The saved index patterns, one of which a Discover link needs. */
    indexPatterns: {
      /** Of every data source. */
      getIdsWithTitle(): Promise<Array<{ id: string; title: string }>>;
      get(id: string): Promise<IndexPattern>;
    };
  };
}

/** Both methods must exist, and get 30 s each. */
export interface BrowserPlugin {
  setup(core: CoreSetup, plugins: SetupPlugins): unknown;
  start(core: CoreStart, plugins: StartPlugins): unknown;
}
