/**
 * The part of OpenSearch Dashboards' server contract that Driftwood uses. Dashboards' own types exist only
 * inside its checkout; the standalone host implements these.
 */

export type Headers = Record<string, string | string[] | undefined>;

export interface Logger {
  debug(message: string): void;
  info(message: string): void;
  warn(message: string | Error): void;
  error(message: string | Error): void;
}

/** The part of an rxjs 6 observable that needs no rxjs. */
export interface Subscribable<T> {
  subscribe(next: (value: T) => void): { unsubscribe(): void };
}

export interface PluginInitializerContext {
  logger: { get(...names: string[]): Logger };
  /** Emits the `driftwood` section of the configuration, possibly during `subscribe`, and never completes. */
  config: { create(): Subscribable<unknown> };
  /** Replicas of one deployment may share `instanceUuid`. */
  env: { packageInfo: { version: string }; instanceUuid: string };
}

export interface TransportParams {
  method: string;
  path: string;
  querystring?: Record<string, unknown>;
  body?: object | string;
}

export interface TransportOptions {
  headers?: Record<string, string>;
  requestTimeout?: number;
  /** 3 by default, also for a POST that timed out. */
  maxRetries?: number;
  /** Statuses that resolve, where they would reject. */
  ignore?: number[];
}

export interface TransportResponse<Body> {
  body: Body;
  statusCode: number;
  headers: Headers;
}

/** An HTTP error rejects with an error named `ResponseError` that has `statusCode` and `body`. */
export interface OpenSearchClient {
  transport: {
    request<Body = unknown>(
      params: TransportParams,
      options?: TransportOptions,
    ): Promise<TransportResponse<Body>> & { abort(): void };
  };
}

export interface ScopedClusterClient {
  asCurrentUser: OpenSearchClient;
  asInternalUser: OpenSearchClient;
}

export interface ClusterClient {
  asInternalUser: OpenSearchClient;
  /** Forwards only the `authorization` header. */
  asScoped(request: { headers: Headers }): ScopedClusterClient;
}

/** Each key replaces the host's `opensearch.*` setting of that name. */
export interface ClientOverrides {
  username?: string;
  password?: string;
  customHeaders?: Record<string, string>;
}

export interface RequestHandlerContext {
  core: { opensearch: { client: ScopedClusterClient } };
}

export interface HostRequest<Params = unknown, Query = unknown, Body = unknown> {
  params: Params;
  query: Query;
  body: Body;
  headers: Headers;
  url: URL;
  route: { method: string; path: string };
  /** Fires when the caller hangs up, but not once a request body has been read. */
  events: { aborted$: Subscribable<void> };
}

export interface HostResponse {
  readonly status: number;
}

export interface ResponseOptions {
  /** From status 400 up, only a Buffer is sent as it is; of an object only `message` and `attributes` are. */
  body?: object | string | Buffer;
  headers?: Record<string, string>;
}

export interface ResponseFactory {
  ok(options?: ResponseOptions): HostResponse;
  custom(options: ResponseOptions & { statusCode: number }): HostResponse;
}

export type Validation<T> = { value: T; error?: undefined } | { error: Error };

export type Validator<T> = (
  data: unknown,
  result: {
    ok<Value>(value: Value): { value: Value };
    badRequest(error: Error | string, path?: string[]): { error: Error };
  },
) => Validation<T>;

export interface RouteConfig<Params, Query, Body> {
  path: string;
  /** A part without a validator reaches the handler as `{}`; a key set to `undefined` throws. */
  validate: false | { params?: Validator<Params>; query?: Validator<Query>; body?: Validator<Body> };
  options?: {
    authRequired?: boolean;
    /** In milliseconds: 10,000 and 120,000 by default. */
    timeout?: { payload?: number; idleSocket?: number };
    /** Not for GET. `parse: false` or `'gunzip'` with `output: 'data'` gives a Buffer. */
    body?: { maxBytes?: number; parse?: boolean | 'gunzip'; output?: 'data' | 'stream'; accepts?: string[] };
  };
}

export type RequestHandler<Params = unknown, Query = unknown, Body = unknown> = (
  context: RequestHandlerContext,
  request: HostRequest<Params, Query, Body>,
  response: ResponseFactory,
) => HostResponse | Promise<HostResponse>;

export type RouteMethod = 'get' | 'post' | 'put' | 'patch' | 'delete';

export type Router = Record<
  RouteMethod,
  <Params, Query, Body>(
    route: RouteConfig<Params, Query, Body>,
    handler: RequestHandler<Params, Query, Body>,
  ) => void
>;

export interface CoreSetup {
  http: { createRouter(): Router; basePath: { serverBasePath: string } };
}

export interface CoreStart {
  opensearch: {
    client: ClusterClient;
    createClient(name: string, overrides?: ClientOverrides): ClusterClient & { close(): Promise<void> };
  };
}

/** `setup` and `start` get 30 s each, and a throw from either ends the host. */
export interface ServerPlugin {
  setup(core: CoreSetup): unknown;
  start(core: CoreStart): unknown;
  stop?(): unknown;
}
