import { z } from 'zod';
import type { IndicesOptions } from '../../common/source';
import { anyCase, commaList, flag } from '../../common/spellings';

/** The three options of the multi-index syntax, to spread into a query or body schema. */
export const indexOptionFields = {
  ignore_unavailable: flag.optional(),
  allow_no_indices: flag.optional(),
  expand_wildcards: commaList
    .transform((values): unknown[] => values)
    .pipe(z.array(anyCase(['all', 'open', 'closed', 'hidden', 'none'])))
    .optional(),
};

/** Those of the options that are set, with later sources winning; undefined if none is. */
export function indexOptionsOf(...sources: Array<IndicesOptions | undefined>): IndicesOptions | undefined {
  const given = sources
    .flatMap((source) => Object.entries(source ?? {}))
    .filter(([name, value]) => name in indexOptionFields && value !== undefined);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}
