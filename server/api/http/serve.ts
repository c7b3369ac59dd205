import { MINUTE } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { LIMITS } from '../../../common/limits';
import type { HostRequest, RequestHandlerContext, RouteMethod, Router, Validator } from '../../host';
import { createContext } from '../context';
import { DEFAULT_OPTIONS, splitOptions, type Options } from './options';
import { render } from './render';
import { errorReply } from './error_reply';
import { API_ROOT, Reply, type Route } from './route';
import type { Services } from '../services';

type Request = HostRequest<Record<string, string>, JsonObject, Buffer | null>;

/** The host gives a body 10 s to arrive, and an answer 2 minutes. `idleSocket` must be the longer. */
const DATA_TIMEOUT = { payload: LIMITS.uploadMs, idleSocket: 30 * MINUTE };

/** The host's own validation would answer in its error shape, so it only hands things through. */
function unchecked<T>(): Validator<T> {
  return (data, { ok }) => ok(data as T);
}

function bodyOf(request: Request, options: Options): { bytes: Buffer; contentType: string } {
  const bytes = Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
  if (options.source === undefined) return { bytes, contentType: String(request.headers['content-type']) };
  if (bytes.length > 0) throw new InputError('source', 'stands for the body; send one or the other');
  return { bytes: Buffer.from(options.source), contentType: options.source_content_type };
}

async function answer(
  route: Route,
  request: Request,
  host: RequestHandlerContext,
  services: Services,
): Promise<[Reply, Options]> {
  let options = DEFAULT_OPTIONS;
  try {
    const split = splitOptions(request.query);
    options = split.options;
    // The host gives an absent optional parameter as ''.
    const params = Object.fromEntries(Object.entries(request.params).filter(([, value]) => value !== ''));
    const context = await createContext(services, host, request.headers, route.anonymous);
    const result = await route.run({ params, query: split.query, ...bodyOf(request, options) }, context);
    return [result instanceof Reply ? result : new Reply(200, result), options];
  } catch (error) {
    return [errorReply(error, services.logger), { ...options, filter_path: undefined }];
  }
}

/** Registers a route with the host. Replies go as Buffers, the one form that the host never reshapes. */
export function serve(router: Router, route: Route, getServices: () => Promise<Services>): void {
  const body = {
    maxBytes: route.data ? LIMITS.dataBodyBytes : LIMITS.bodyBytes,
    parse: 'gunzip',
    output: 'data',
  } as const;
  for (const method of route.methods) {
    router[method.toLowerCase() as RouteMethod]<Request['params'], Request['query'], Request['body']>(
      {
        path: API_ROOT + route.path,
        validate: { params: unchecked(), query: unchecked(), ...(method !== 'GET' && { body: unchecked() }) },
        options: {
          ...(route.anonymous && { authRequired: false }),
          ...(method !== 'GET' && { body }),
          ...(route.data && { timeout: DATA_TIMEOUT }),
        },
      },
      async (host, request, response) => {
        const [reply, options] = await answer(route, request, host, await getServices());
        const { text, contentType } =
          typeof reply.body === 'string'
            ? { text: reply.body, contentType: 'text/plain' }
            : render(reply.body, options);
        const headers = {
          'content-type': contentType,
          'x-content-type-options': 'nosniff',
          // Elastic's clients refuse a reply without this header.
          ...(route.path.startsWith('/_ml') && { 'x-elastic-product': 'Elasticsearch' }),
          ...reply.headers,
        };
        return response.custom({ statusCode: reply.status, headers, body: Buffer.from(text) });
      },
    );
  }
}
