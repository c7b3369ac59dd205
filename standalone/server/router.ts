import type { Request, RouteOptions, Server } from '@hapi/hapi';
import { messageOf } from '../../common/errors';
import type {
  ClusterClient,
  HostRequest,
  Logger,
  RouteConfig,
  RouteMethod,
  Router,
  Validator,
} from '../../server/host';
import { hostError, responseFactory, toHapiResponse } from './responses';

const METHODS: RouteMethod[] = ['get', 'post', 'put', 'patch', 'delete'];
const MAX_PAYLOAD_BYTES = 1024 * 1024;
const IDLE_SOCKET_MS = 120_000;

class InvalidRequest extends Error {}

/** Dashboards' router, with its refusals. */
export function createRouter(server: Server, client: ClusterClient, logger: Logger): Router {
  const register =
    (method: RouteMethod): Router[RouteMethod] =>
    (route, handler) => {
      checkValidators(route);
      server.route({
        method,
        path: route.path,
        options: routeOptions(method, route),
        handler: async (request, h) => {
          try {
            const context = { core: { opensearch: { client: client.asScoped(request.raw.req) } } };
            return toHapiResponse(h, await handler(context, hostRequest(request, route), responseFactory));
          } catch (error) {
            if (error instanceof InvalidRequest) return hostError(h, 400, error.message);
            logger.error(error instanceof Error ? error : messageOf(error));
            return hostError(h, 500, 'An internal server error occurred.');
          }
        },
      });
    };
  return Object.fromEntries(METHODS.map((method) => [method, register(method)])) as Router;
}

function checkValidators({ path, validate }: RouteConfig<unknown, unknown, unknown>): void {
  if (validate === undefined) throw new Error(`The route ${path} needs "validate", which may be false`);
  for (const [part, validator] of Object.entries(validate)) {
    if (typeof validator !== 'function')
      throw new Error(`The route ${path} needs a function to validate ${part}`);
  }
}

function routeOptions(
  method: RouteMethod,
  { validate, options = {} }: RouteConfig<unknown, unknown, unknown>,
): RouteOptions {
  const { accepts, ...body } = options.body ?? {};
  const unread = validate && validate.body ? {} : { output: 'stream' as const, parse: false };
  const payload = {
    maxBytes: MAX_PAYLOAD_BYTES,
    ...unread,
    ...body,
    ...(accepts && { allow: accepts }),
    ...(options.timeout?.payload && { timeout: options.timeout.payload }),
  };
  return {
    ...(options.authRequired === false && { auth: false }),
    ...(method !== 'get' && { payload }),
    timeout: { socket: options.timeout?.idleSocket ?? IDLE_SOCKET_MS },
  };
}

function hostRequest<Params, Query, Body>(
  request: Request,
  route: RouteConfig<Params, Query, Body>,
): HostRequest<Params, Query, Body> {
  const validators = route.validate || {};
  return {
    params: validated('params', validators.params, request.params),
    query: validated('query', validators.query, request.query),
    body: validated('body', validators.body, request.payload),
    headers: request.raw.req.headers,
    url: request.url,
    route: { method: request.method, path: request.path },
    events: {
      aborted$: {
        subscribe: (next) => {
          request.raw.req.once('aborted', next);
          return { unsubscribe: () => request.raw.req.off('aborted', next) };
        },
      },
    },
  };
}

function validated<T>(part: string, validator: Validator<T> | undefined, data: unknown): T {
  if (!validator) return {} as T;
  try {
    const result = validator(data, {
      ok: (value) => ({ value }),
      badRequest: (error) => ({ error: new Error(messageOf(error)) }),
    });
    if (result.error) throw result.error;
    return result.value;
  } catch (error) {
    throw new InvalidRequest(`[request ${part}]: ${messageOf(error)}`);
  }
}
