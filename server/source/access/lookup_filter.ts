/** For a user whose document filter has a terms lookup, the security plugin runs searches and nothing else. */
import { ClusterError } from '../../../common/cluster';
import { ForbiddenError } from '../../../common/errors';

export class LookupFilterError extends ForbiddenError {}

export function isLookupFiltered(error: unknown): boolean {
  return (
    error instanceof ClusterError && error.message.includes('Unsupported request type for filter level DLS')
  );
}

/** For the failure of a request for fields or indices. */
export function explainLookupFilter(error: unknown, indices: string[]): never {
  if (!isLookupFiltered(error)) throw error;
  throw new LookupFilterError(
    `OpenSearch does not tell the fields of ${indices.join(', ')} to a user whose document filter has a terms lookup, ` +
      'and a detector needs them. An administrator can write the filter with ${user.roles} or an attribute in place ' +
      'of the lookup, or another user can own the detector and share it',
  );
}
