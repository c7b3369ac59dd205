import { z } from 'zod';
import type { JsonObject } from '../../../common/json';
import { optionsSchema } from './options';
import { API_ROOT, type Method, type Route } from './route';

interface JsonSchema {
  properties?: Record<string, { description?: string }>;
  required?: string[];
}

function jsonSchema(schema: z.ZodType): JsonSchema {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  return rest as JsonSchema;
}

function queryParameters(
  schema: z.ZodType | undefined,
  mayBeRequired: boolean,
): Array<JsonObject & { name: string }> {
  const { properties = {}, required = [] } = schema ? jsonSchema(schema) : {};
  return Object.entries(properties).map(([name, property]) => ({
    name,
    in: 'query',
    required: mayBeRequired && required.includes(name),
    description: property.description,
    schema: property,
  }));
}

function requestBody(route: Route): JsonObject | undefined {
  if (route.data) return { content: { 'application/octet-stream': {} } };
  const schema = route.queryInBody ? route.query : route.body;
  return schema && { content: { 'application/json': { schema: jsonSchema(schema) } } };
}

function operation(route: Route, method: Method, path: string): JsonObject {
  const names = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
  return {
    summary: route.summary,
    tags: [path.startsWith('/_ml') ? 'jobs' : path.startsWith('/_') ? 'detectors' : 'driftwood'],
    parameters: [
      ...names.map((name) => ({ name, in: 'path', required: true, schema: { type: 'string' } })),
      ...queryParameters(route.query, !route.queryInBody),
      ...Object.keys(optionsSchema.shape).map((name) => ({ $ref: `#/components/parameters/${name}` })),
    ],
    requestBody: method === 'GET' ? undefined : requestBody(route),
    responses: { '2XX': { description: 'Success' }, default: { $ref: '#/components/responses/error' } },
  };
}

/** OpenAPI has no optional path parameter, so `/a/{b?}` is two paths. */
function spellings(path: string): string[] {
  return path.endsWith('?}') ? [path.replace(/\/\{\w+\?\}$/, ''), path.replace(/\?\}$/, '}')] : [path];
}

const cause = { type: z.string(), reason: z.string() };
const errorSchema = z.object({
  error: z.object({ ...cause, root_cause: z.array(z.object(cause)), field: z.string().optional() }),
  status: z.number().int(),
});

/** The OpenAPI 3.1 document of `routes`, made from the schemas that check their requests. */
export function openApiDocument(routes: Route[], version: string): JsonObject {
  const paths: Record<string, JsonObject> = {};
  for (const route of routes) {
    for (const path of spellings(route.path)) {
      paths[path] ??= {};
      for (const method of route.methods) paths[path][method.toLowerCase()] = operation(route, method, path);
    }
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Driftwood', version },
    servers: [{ url: API_ROOT }],
    paths,
    components: {
      parameters: Object.fromEntries(
        queryParameters(optionsSchema, false).map((entry) => [entry.name, entry]),
      ),
      responses: {
        error: {
          description: 'What is wrong',
          content: { 'application/json': { schema: jsonSchema(errorSchema) } },
        },
      },
    },
  };
}
