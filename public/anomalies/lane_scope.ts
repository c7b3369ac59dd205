import type { QueryInput, ScopeInput } from '../../common/app/queries';

/** The anomalies that one lane counts; without a key, those of the overall lane. */
export function laneScope<S extends ScopeInput>(
  scope: S,
  by: QueryInput<'lanes'>['by'],
  key: string | undefined,
): S {
  if (key === undefined) return scope;
  if (by === 'series') return { ...scope, series_id: key };
  if (by === 'detector') return { ...scope, detectors: [key] };
  return { ...scope, filters: [...(scope.filters ?? []), { name: by.field, values: [key] }] };
}
