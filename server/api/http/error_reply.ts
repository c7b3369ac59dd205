import { ClusterError } from '../../../common/cluster';
import { InputError, messageOf, UserError } from '../../../common/errors';
import type { Logger } from '../../host';
import { Reply } from './route';

function reply(status: number, type: string, reason: string, field?: string): Reply {
  const cause = { type, reason };
  return new Reply(status, { error: { root_cause: [cause], ...cause, field }, status });
}

/** OpenSearch's error body, which both dialects share. `error.field` names the setting at fault. */
export function errorReply(error: unknown, logger: Logger): Reply {
  if (error instanceof InputError) return reply(400, error.type, error.message, error.field);
  if (error instanceof UserError) return reply(error.status, error.type, error.message);
  if (error instanceof ClusterError) {
    if (error.status === 0)
      return reply(503, 'connect_exception', `OpenSearch does not answer: ${error.message}`);
    return reply(error.status, error.type ?? 'status_exception', error.message);
  }
  logger.error(error instanceof Error ? error : messageOf(error));
  return reply(500, 'exception', 'Driftwood failed to handle the request; the server log has the details.');
}
