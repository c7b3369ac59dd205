import { STATUS_CODES } from 'node:http';
import type { ResponseObject, ResponseToolkit } from '@hapi/hapi';
import type { HostResponse, ResponseFactory, ResponseOptions } from '../../server/host';

class PluginResponse implements HostResponse {
  constructor(
    readonly status: number,
    readonly options: ResponseOptions = {},
  ) {}
}

export const responseFactory: ResponseFactory = {
  ok: (options) => new PluginResponse(200, options),
  custom: (options) => new PluginResponse(options.statusCode, options),
};

/** An error in the one shape that Dashboards gives them. */
export function hostError(
  h: ResponseToolkit,
  statusCode: number,
  message: string,
  attributes?: unknown,
): ResponseObject {
  return h.response({ statusCode, error: STATUS_CODES[statusCode], message, attributes }).code(statusCode);
}

/** Throws on what Dashboards turns into a 500. */
export function toHapiResponse(h: ResponseToolkit, result: unknown): ResponseObject {
  if (!(result instanceof PluginResponse))
    throw new Error('A handler must return one of the response factory');
  const { body, headers = {} } = result.options;
  const verbatim = result.status < 400 || Buffer.isBuffer(body);
  const response = verbatim ? h.response(body).code(result.status) : reshaped(h, result.status, body);
  for (const [name, value] of Object.entries(headers)) response.header(name, value);
  return response;
}

function reshaped(h: ResponseToolkit, status: number, body: ResponseOptions['body']): ResponseObject {
  if (typeof body === 'string') return hostError(h, status, body);
  const { message, attributes } = { ...body, ...(body instanceof Error && { message: body.message }) } as {
    message?: unknown;
    attributes?: unknown;
  };
  if (typeof message !== 'string') throw new Error('The body of an error response must have a message');
  return hostError(h, status, message, attributes);
}
