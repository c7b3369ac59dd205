import { z } from 'zod';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { anyCase, commaList, flag } from '../../../common/spellings';
import { parse } from '../../../common/validation';

/** The query parameters that every route takes. */
export const optionsSchema = z.object({
  pretty: flag.default(false).describe('Indent the reply.'),
  format: anyCase(['json', 'yaml']).default('json'),
  human: flag.default(false).describe('Add readable forms of sizes, durations and times.'),
  flat_settings: flag.default(false).describe('Write nested settings with dotted keys.'),
  case: anyCase(['camelCase', 'underscore']).default('underscore'),
  filter_path: commaList.optional().describe('Keep only these members of the reply; "-" drops one.'),
  source: z.string().optional().describe('The request body, for clients that cannot send one.'),
  source_content_type: z.string().default('application/json'),
});

export type Options = z.output<typeof optionsSchema>;

export const DEFAULT_OPTIONS: Options = parse(optionsSchema, {});

/** Separates the shared options from the route's own parameters. */
export function splitOptions(all: JsonObject): { options: Options; query: JsonObject } {
  if ('callback' in all) {
    throw new InputError(
      'callback',
      'JSONP is not supported, because it leaks data across origins; remove it',
    );
  }
  const own = Object.entries(all).filter(([name]) => !Object.hasOwn(optionsSchema.shape, name));
  return { options: parse(optionsSchema, all), query: Object.fromEntries(own) };
}
