import { z } from 'zod';
import { InputError } from '../../../common/errors';
import { isObject, type JsonObject } from '../../../common/json';
import { parse } from '../../../common/validation';
import { parseBody } from './body';
import type { Context } from '../context';

export const API_ROOT = '/api/driftwood';

export type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';

/** A request, with the options that every route shares already taken out of its query. */
export interface RawRequest {
  params: Record<string, string>;
  query: JsonObject;
  bytes: Buffer;
  contentType: string;
}

interface Input<Query, Body> {
  /** Path parameters. An absent `{optional?}` one is undefined. */
  params: Record<string, string>;
  query: Query;
  body: Body;
  /** The unparsed body of a `data` route. */
  bytes: Buffer;
}

interface Description {
  methods: Method[];
  /** Under `API_ROOT`. */
  path: string;
  summary: string;
  /** The route takes a large body that it parses itself. */
  data?: boolean;
  /** The query's parameters may also come as members of the body. */
  queryInBody?: boolean;
  /** The route needs no credentials, so it must not use the catalog. */
  anonymous?: boolean;
}

interface Definition<Query, Body> extends Description {
  /** Without a schema, any parameter is refused. */
  query?: z.ZodType<Query>;
  /** Without a schema, any member is refused. An absent body is `{}`. */
  body?: z.ZodType<Body>;
  /** Returns the JSON of a 200 or a `Reply`; a thrown `UserError` becomes the error reply. */
  handle(input: Input<Query, Body>, context: Context): Promise<object> | object;
}

export interface Route extends Description {
  query?: z.ZodType;
  body?: z.ZodType;
  run(request: RawRequest, context: Context): Promise<object>;
}

/** A reply with its own status or headers. A string body is sent as it is and needs a `content-type`. */
export class Reply {
  constructor(
    readonly status: number,
    readonly body: object | string,
    readonly headers: Record<string, string> = {},
  ) {}
}

const nothing = z.strictObject({});

export function route<Query = object, Body = object>(definition: Definition<Query, Body>): Route {
  const { handle, ...description } = definition;
  return {
    ...description,
    async run({ params, query: given, bytes, contentType }, context) {
      let [query, body] = [given, definition.data ? {} : parseBody(bytes, contentType)];
      if (definition.queryInBody) {
        if (!isObject(body)) throw new InputError('body', 'must be an object');
        [query, body] = [{ ...body, ...query }, {}];
      }
      const input = {
        params,
        query: parse<unknown>(definition.query ?? nothing, query) as Query,
        body: parse<unknown>(definition.body ?? nothing, body) as Body,
        bytes,
      };
      return handle(input, context);
    },
  };
}
