import type { QueryInput, ViewName } from '../../common/app/queries';
import type { Replies } from '../../common/app/replies';
import { useApi, type ApiOptions, type Reply } from './api';

export const viewPath = (name: ViewName): string => `/views/${name}`;

/** One of the server's read-only views, or a wait while `query` is undefined. */
export function useView<Name extends ViewName>(
  name: Name,
  query: QueryInput<Name> | undefined,
  refreshMs?: ApiOptions<Replies[Name]>['refreshMs'],
): Reply<Replies[Name]> {
  return useApi(query && viewPath(name), { body: query, refreshMs });
}
