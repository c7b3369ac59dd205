/**
 * A node caches a keyword field's global ordinals for all users, as the user who first needed them saw the field.
 * With field masking, one user then gets another's clear values or hashes. So no search on a secured cluster
 * may use them, whether or not its own user has masked fields.
 */
import { subAggregations } from '../../../common/aggregation';
import { isObject, type JsonObject } from '../../../common/json';

/** These take `execution_hint`. The security plugin sets it too, but only at the top and for a masked user. */
const HINTED = ['terms', 'significant_terms', 'diversified_sampler'];

/** Gives the groups of a plain source: one for each value of a document, or that of the missing ones. */
const VALUES_SCRIPT = 'doc.containsKey(params.field) ? doc[params.field] : null';

function keyOfAggregations(holder: JsonObject): string {
  return holder.aggs === undefined ? 'aggregations' : 'aggs';
}

function termsSources({ composite }: JsonObject): JsonObject[] {
  const sources = isObject(composite) && Array.isArray(composite.sources) ? composite.sources : [];
  return sources
    .filter(isObject)
    .flatMap(Object.values)
    .map((source) => (isObject(source) ? source.terms : undefined))
    .filter(isObject);
}

function readsField(settings: unknown): settings is JsonObject & { field: string } {
  return isObject(settings) && typeof settings.field === 'string' && settings.script === undefined;
}

function allAggregations(holder: JsonObject): JsonObject[] {
  return subAggregations(holder).flatMap(([, child]) => [child, ...allAggregations(child)]);
}

/** Whether a search might load global ordinals. */
export function groupsByField(body: JsonObject): boolean {
  return allAggregations(body).some((aggregation) =>
    [...HINTED.map((type) => aggregation[type]), ...termsSources(aggregation)].some(readsField),
  );
}

/** The same search without them. A composite's source takes no hint, so it reads the field by a script. */
export async function withoutOrdinals(
  body: JsonObject,
  hasOrdinals: (field: string) => Promise<boolean>,
): Promise<JsonObject> {
  const key = keyOfAggregations(body);
  const copy = { ...body, [key]: JSON.parse(JSON.stringify(body[key])) };
  for (const aggregation of allAggregations(copy)) {
    for (const settings of HINTED.map((type) => aggregation[type]).filter(readsField))
      settings.execution_hint = 'map';
    for (const source of termsSources(aggregation)) {
      const { field } = source;
      if (!readsField(source) || !(await hasOrdinals(source.field))) continue;
      Object.assign(source, { field: undefined, script: { source: VALUES_SCRIPT, params: { field } } });
      // A script gives an address as text.
      source.value_type = undefined;
    }
  }
  return copy;
}
